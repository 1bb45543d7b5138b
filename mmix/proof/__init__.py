"""`mmix prove`: from the instructions of a program to a bound on its mems, for every input.

Deriving needs only scipy:
    blocks, traces, events   the program's shape; small runs; what happens once for each record
    frequencies, facts       guessing facts about how often lines run
    linear_program           weights for the facts
    derivation               the bound, or the loop that stands in its way

Proving needs z3:
    states, evaluation       the states seen at the heads of loops, and what terms come to in them
    vocabulary               what the registers and fields hold there
    idioms, candidates       the forms of invariants, and those that are true of all these states
    solver, attempt          one goal, put to the solver
    ghosts, induction        keeping those clauses that the proof needs and the code preserves
    annotations              the reader's own facts and invariants
    proving, prove, result   the facts; the whole; its verdict, in the words of `wording`

All of that is guesswork. Only what is in `trusted` has to be right.
"""
