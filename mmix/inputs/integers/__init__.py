"""A few integers in registers, as a kind of input."""
