"""A program under analysis: its directives, records, steps and formulas."""
