"""The hand methods, one to a file. Each returns its working as a Derivation."""
