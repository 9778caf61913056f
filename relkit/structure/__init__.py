"""Systems: their builders, their notation, and their data."""
