"""`mmix check`: trying to break a program's claims, and finding the formulas for its counts."""
