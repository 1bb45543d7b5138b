"""Fixtures for the tests of `mmix check`."""

import pytest


@pytest.fixture
def deriving():
    """Asks that findings derive their bound, which takes a second."""


@pytest.fixture(autouse=True)
def no_deriving(request, monkeypatch):
    if "deriving" not in request.fixturenames:
        monkeypatch.setattr("mmix.checking.derived_bound", None)
