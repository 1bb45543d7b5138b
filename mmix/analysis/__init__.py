"""Graph programs on the machine: layout, counting, verifying, formulas and worst cases."""
