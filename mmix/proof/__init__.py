"""`mmix prove`: from the instructions of a program to a bound on its mems, for every input.

deriving                 facts about how often lines run, and the bound that they give
invariants               the invariants that prove those facts
annotations, expressions the reader's own facts and invariants
written                  a whole proof of the reader's, which may prove the answer too
proving, prove, result   the facts; the whole; its verdict
obstacles, wording       why a proof failed; facts and loops in words

All of that is guesswork. Only what is in `trusted` has to be right.
"""
