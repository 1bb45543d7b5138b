"""Busy code, translated for its own sake: some ten times as fast as the native interpreter.

A *region* is a set of instructions that become one host function. It is cut into *traces*:
straight runs of instructions that are entered only at the top, and left by any branch.
"""
