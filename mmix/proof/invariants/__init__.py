"""Finding the invariants that prove the facts. This stage needs z3.

states, evaluation   the states seen at the heads of loops, and what terms come to in them
vocabulary           what the registers and fields hold there
idioms, candidates   the forms of invariants, and those that are true of all these states
solver, attempt      one goal, put to the solver
ghosts, induction    keeping those clauses that the proof needs and the code preserves
"""
