"""The `run` fixture of the machine's tests serves here too."""

from tests.machine.conftest import run

__all__ = ["run"]
