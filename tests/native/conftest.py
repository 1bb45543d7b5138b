from functools import lru_cache

import pytest

from mmix.native import llvm
from mmix.native.regions import installed

compile_quickly = lru_cache(maxsize=64)(lambda module: llvm.Compiled(module, optimise=False))


@pytest.fixture(autouse=True)
def quick_compiler(request, monkeypatch, capsys):
    """To save time, regions are optimised only in the tests that ask for `careful`."""
    if "careful" not in request.fixturenames:
        monkeypatch.setattr(installed, "compile_region", compile_quickly)
    yield
    assert "warning" not in capsys.readouterr().err


@pytest.fixture
def careful():
    """Compile regions as a real run does."""
