"""Finding the invariants that prove the facts. This stage needs z3.

states, evaluation   the states seen at the heads of loops, and what terms come to in them
vocabulary, scalars  what the fields, and the registers and variables, hold there
indexing, linear     how numbers select records; the equations and inequalities between numbers
idioms, candidates   the forms of invariants, and those that are true of all these states
solver, attempt      one goal, put to the solver
ghosts, induction    keeping those clauses that the proof needs and the code preserves
"""
