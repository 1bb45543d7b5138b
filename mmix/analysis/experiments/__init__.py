"""`mmix experiment`: seeded trials of programs on a model of digraphs."""
