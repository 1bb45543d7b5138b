"""An array of keys, as a kind of input."""
