"""The lab as a static site, which runs in a browser alone."""
