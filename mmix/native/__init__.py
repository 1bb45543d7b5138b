"""The native engine, which runs MMIX programs as host machine code, through LLVM.

    engine, delays  when to leave Python, and when to translate
    translations/   what each operation becomes; both of the next two are made from these
    interpreter     one loop that can run any program, compiled once
    regions/        busy code, translated for its own sake
    runtime/        the longer paths: memory, the register stack, floating point, buffers, caches
    ir, llvm        writing LLVM's language, and compiling it
    library, object_cache       the compiled interpreter and runtime, and the file that keeps them
    code, arena, cells, words   running native code, and the data that it shares with Python

Native code is only an optimisation. A region leaves what is unusual to the native interpreter, and
that leaves faults, limits and what no buffer can serve, untouched, to the Python interpreter.
"""
