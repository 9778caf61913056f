"""Slides: `blocks` and `placing` cut them for any deck, and the rest writes PowerPoint."""
