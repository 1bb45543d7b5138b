"""The problems whose input is a few integers."""
