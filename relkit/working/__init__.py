"""The working of a method as data, and its typesetting."""
