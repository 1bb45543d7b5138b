"""Deriving a bound from facts that runs suggest. This stage needs only scipy.

blocks, traces, events   the program's shape; small runs; what happens once for each record
frequencies, facts       guessing facts about how often lines run
linear_program           weights for the facts
derivation               the bound, or the loop that stands in its way
"""
