"""The old place of MOST_INPUT."""

from mmix.replay.console import MOST_INPUT

__all__ = ["MOST_INPUT"]
