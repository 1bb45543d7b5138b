"""`mmix prove`: from the instructions of a program to a bound on its mems, for every input.

Deriving needs only scipy:
    blocks, traces, events   the program's shape; small runs; what happens once for each record
    frequencies, facts       guessing facts about how often lines run
    linear_program           weights for the facts
    derivation               the bound, or the loop that stands in its way

Proving needs z3:
    states, candidates       states seen at the heads of loops; clauses that are true of them all
    solver, induction        keeping those clauses that the proof needs and the code preserves
    annotations              the reader's own facts and invariants
    prove, result            the whole, and its verdict

All of that is guesswork. Only what is in `trusted` has to be right.
"""
