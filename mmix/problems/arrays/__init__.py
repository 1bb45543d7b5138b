"""The problems whose input is an array."""
