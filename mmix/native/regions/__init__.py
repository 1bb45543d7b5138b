"""Busy code, translated for its own sake.

A *region* is a set of instructions that become one host function. It is cut into *traces*:
trees of paths that are entered only at the root, and end where they meet other paths.

One translator serves two tiers. For a *baseline* region LLVM does not optimise, which takes about
0.1 ms for each instruction, and gives code three or four times as fast as the native interpreter.
An *optimised* region takes seven times as long to make, and is about twice as fast again.

    scheduler, installed    which code to translate, and when; what has been translated
    selection               cutting it into regions, and what the profile says of them
    translator, frame       the function of a region, and the parts that its traces share
    trace, held             writing one path, and the registers that it holds meanwhile
"""
