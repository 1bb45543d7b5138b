"""Busy code, translated for its own sake: some ten times as fast as the native interpreter.

A *region* is a set of instructions that become one host function. It is cut into *traces*:
trees of paths that are entered only at the root, and end where they meet other paths.

    scheduler, installed    which code to translate, and when; what has been translated
    selection               cutting it into regions, and what the profile says of them
    translator, frame       the function of a region, and the parts that its traces share
    trace, held             writing one path, and the registers that it holds meanwhile
"""
