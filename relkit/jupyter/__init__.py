"""What `relkit lab` and `relkit site` add to Jupyter."""
