"""Diagrams, plots and documents."""
