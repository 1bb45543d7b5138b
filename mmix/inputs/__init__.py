"""The kinds of input that a program can be given."""
