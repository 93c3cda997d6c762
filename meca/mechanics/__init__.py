"""The helper: one concept of the course a file. Its names are those of ``meca`` itself."""
