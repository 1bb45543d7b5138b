"""The native interpreter and the runtime as machine code, from the cache or compiled anew."""

from __future__ import annotations

from functools import cache

from mmix.native import llvm, object_cache


class Library:
    def __init__(self, compiled: llvm.Compiled) -> None:
        self.compiled = compiled
        self.interpret = llvm.Function(compiled.address("interpret"))
        self.settle = llvm.Function(compiled.address("settle"))
        self.gather = llvm.Function(compiled.address("gather"))


@cache
def key() -> str:
    return object_cache.key(llvm.initialise())


@cache
def cached() -> Library | None:
    code = object_cache.read(key())
    return Library(llvm.Compiled(code)) if code else None


@cache
def load() -> Library:
    """Compiles it, and keeps it for other processes, unless the cache has it."""
    if library := cached():
        return library
    from mmix.native.interpreter import module

    code = llvm.compile_module(module())
    object_cache.write(key(), code)
    return Library(llvm.Compiled(code))
