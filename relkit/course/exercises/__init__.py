"""Exercises: a catalogue of questions, each student's variant, and the judging of answers."""
