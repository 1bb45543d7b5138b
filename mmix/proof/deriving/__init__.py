"""Deriving a bound from facts that runs suggest. This stage needs only scipy.

blocks, traces, places   the program's shape; small runs; where its accesses go
events, counting         what happens once for each record; what happens only so often
frequencies, facts       guessing facts about how often lines run
linear_program           weights for the facts
derivation               the bound, or the loop that stands in its way
"""
