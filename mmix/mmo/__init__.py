"""Knuth's object format: an Image to and from a `.mmo` file."""

from mmix.mmo.reading import read_image
from mmix.mmo.writing import write_image

__all__ = ["read_image", "write_image"]
