"""Forms that need no Python: the worksheet, and the boxes that it is made of."""
