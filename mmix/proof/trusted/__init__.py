"""The part of a proof that must be trusted. It guesses nothing, and imports nothing that does.

flow          the flow graph of the code
arithmetic    Kirchhoff's law and weighted facts give a bound, in exact rationals
terms         formulas for the solver
graph_axioms  what is true of every graph's layout
memory        the records that memory is made of, and their fields
counters      ghosts that count, and the bounds n, lg n and n(n-1)/2 that they give
operations    the value that each instruction computes
paths         what a stretch of code does, and what it is obliged to show
model         the model of a program, read from a machine just loaded with it
answers       what it means for an answer to be right
written       what a written proof adds to the model: ghost variables, tokens, reach, the answer
certificate   checks, with a fresh solver, that given invariants meet those obligations
verdict       whether the facts so proved make the program halt, and give the bound

A wrong guess, whether of a fact, an invariant or a weight, can only make a proof fail.
docs/reference/prove.md lists the assumptions.
"""
