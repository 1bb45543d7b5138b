"""The problems whose input is a graph."""
