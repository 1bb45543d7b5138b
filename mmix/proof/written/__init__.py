"""Following a proof that is written out in the source, after `%! proof`.

reading     its directives
checking    its obligations, what they establish, and what to say if one fails
instances   the instances of its invariants that each obligation needs
trial       runs on small graphs, which find most false claims at little cost
compiled    terms as Python functions

Nothing is searched for but instances. The result is a certificate like any other.
"""
