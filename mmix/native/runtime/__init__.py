"""The longer and rarer paths of native code. They are compiled once, with the interpreter.

A routine takes and gives 64-bit words. One that can fail gives 0 when it does, and has then done
nothing that the Python interpreter would not have done first.
"""
