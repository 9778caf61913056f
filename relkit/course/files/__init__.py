"""The files that only the course reads: class lists, notebooks and its own material."""
