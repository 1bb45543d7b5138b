"""Fixtures for the tests of the commands."""

from tests.analysis.conftest import altered

__all__ = ["altered"]
