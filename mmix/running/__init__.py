"""`mmix run` and `mmix.run`: a program from its command line to its exit status."""
