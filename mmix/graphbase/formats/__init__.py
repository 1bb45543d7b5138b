"""Graph files: a module for each format, with `read`, `write` or both."""
