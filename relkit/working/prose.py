"""A lecturer's own words, which keep their line breaks and may have $…$ mathematics."""


class Prose(str):
    """Any other text stays text, dollars and all."""
