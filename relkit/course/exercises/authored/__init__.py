"""A lecturer's own exercise: its file, and the variants that are drawn from it."""
