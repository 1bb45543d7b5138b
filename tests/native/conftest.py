import pytest

from mmix.native import code, llvm


@pytest.fixture(params=["quick", "careful"])
def either_compiler(request, monkeypatch):
    """Runs a test as it is, and again with each region optimised from the start."""
    if request.param == "careful":
        monkeypatch.setattr(code, "compile_module", lambda text, _: llvm.compile_module(text, True))
