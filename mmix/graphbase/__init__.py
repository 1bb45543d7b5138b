"""Digraphs: the Graph type, file formats and generators. Nothing here knows of MMIX."""
