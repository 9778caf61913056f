"""Marking a class: what was handed in, the marks, and the sheet that goes back."""
