"""From LLVM's language to functions that can be called. Importing this loads LLVM."""

from __future__ import annotations

import ctypes
import sys
from functools import cache

import llvmlite.binding as llvm

from mmix.machine.memory.window import require_room

Function = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p, ctypes.c_void_p)

_LIBRARY = ("memcpy", "memmove", "memset", "rint", "trunc", "ceil", "floor")
"""What compiled code may call."""
_WORKSPACE = 1 << 26  # LLVM ends the process if it runs out of memory


def compile_module(module: str, *, optimise: bool = True) -> bytes:
    """The object file for a module. Without optimisation it takes a tenth as long to make.

    The translations have done what LLVM's optimising passes would, so little but code generation
    is run.
    """
    require_room(_WORKSPACE)
    target = _generator(optimise)
    with llvm.parse_assembly(module) as parsed:
        parsed.triple = target.triple
        parsed.data_layout = str(target.target_data)
        if optimise:
            passes = llvm.create_new_module_pass_manager()
            passes.add_always_inliner_pass()
            passes.add_sroa_pass()
            passes.run(parsed, llvm.create_pass_builder(target, llvm.PipelineTuningOptions()))
        return bytes(target.emit_object(parsed))


class Compiled:
    """An object file, loaded as machine code that lasts as long as this object."""

    def __init__(self, code: bytes) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target(False))
        self._engine.set_object_cache(None, lambda _: code)
        self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_function_address(name))

    def export(self, name: str) -> None:
        """Let modules that are compiled later call this function."""
        llvm.add_symbol(name, self.address(name))


@cache
def initialise() -> str:
    """Says which LLVM and processor these are. Raises an exception if they will not do."""
    if sys.byteorder != "little" or sys.maxsize < 1 << 32:
        raise OSError("native code needs a 64-bit little-endian computer")
    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target(False))  # shows LLVM our symbols
    if missing := [name for name in _LIBRARY if not llvm.address_of_symbol(name)]:
        raise OSError(f"the C library lacks {', '.join(missing)}")
    processor = llvm.get_process_triple(), llvm.get_host_cpu_name(), _host_features()
    return repr((llvm.llvm_version_info, *processor))


def _target(optimise: bool) -> llvm.TargetMachine:
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=_host_features(), opt=int(optimise), jit=True
    )


_generator = cache(_target)
"""An engine owns its target machine, but compilations can share one, which is slow to warm up."""


@cache
def _host_features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every system
        return ""
