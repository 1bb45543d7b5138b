"""The native engine, which turns hot MMIX code into host machine code through LLVM.

    engine      the passing of control between the two engines
    compile_budget  when translation has been earned
    history, region     which instructions to translate together
    translator  a region as one LLVM function, made of traces
    trace       registers, memory and exits, as the translation of an instruction sees them
    integer, floating, control, variants    the translations themselves
    runtime     the rarer paths, written in LLVM's language
    code, llvm  compiling the translations, and running them
    arena, exit_counters    the data that native code shares with Python, and the counts among them

Native code is only an optimisation. Whatever it is unsure of it leaves, untouched, to the
interpreter. LLVM is not loaded until something is to be translated.
"""
