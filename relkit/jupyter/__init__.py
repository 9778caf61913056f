"""What `relkit lab` adds to Jupyter."""
