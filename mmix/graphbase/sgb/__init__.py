"""Generators of the Stanford GraphBase (Knuth, 1993), giving its very graphs."""
