"""From LLVM's language to a function that can be called. Importing this loads LLVM."""

from __future__ import annotations

import ctypes
import sys
from functools import lru_cache

import llvmlite.binding as llvm

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p, ctypes.c_void_p)
_LIBRARY = ("memcpy", "memmove", "remainder", "fma", "rint", "trunc", "ceil", "floor")
"""What compiled code may call."""


class Compiled:
    """The machine code of a module's function `region`, which lasts as long as this object.

    The translator has done what LLVM's optimising passes would, so only code generation is run.
    With `optimise` that takes five times as long, and the code runs three times as fast.
    """

    def __init__(self, module: str, optimise: bool) -> None:
        self._engine = _engine(module, optimise)
        self._engine.finalize_object()
        self.address: int = self._engine.get_function_address("region")
        self.call = _SIGNATURE(self.address)


def initialise() -> None:
    """Raise an exception if compiled code could not run on this computer."""
    if sys.byteorder != "little" or sys.maxsize < 1 << 32:
        raise OSError("native code needs a 64-bit little-endian computer")
    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    _engine("", False)  # which shows LLVM the symbols of this process
    if missing := [name for name in _LIBRARY if not llvm.address_of_symbol(name)]:
        raise OSError(f"the C library lacks {', '.join(missing)}")


def _engine(module: str, optimise: bool) -> llvm.ExecutionEngine:
    target = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=_host_features(), opt=int(optimise), jit=True
    )
    return llvm.create_mcjit_compiler(llvm.parse_assembly(module), target)


def _host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every system
        return ""


compile_module = lru_cache(maxsize=64)(Compiled)
"""Code holds no addresses of a machine's data, so machines with the same program can share it."""
