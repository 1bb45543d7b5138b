import pytest

from mmix.native.regions import installed
from tests.native.engines import compile_quickly


@pytest.fixture(autouse=True)
def quick_compiler(request, monkeypatch, capsys):
    """To save time, LLVM optimises regions only in the tests that ask for `careful`."""
    if "careful" not in request.fixturenames:
        monkeypatch.setattr(installed, "compile_region", compile_quickly)
    yield
    assert "warning" not in capsys.readouterr().err


@pytest.fixture
def careful():
    """Compile regions as a real run does."""
