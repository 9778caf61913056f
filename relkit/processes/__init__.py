"""Markov and semi-Markov models."""
