"""Exact mechanics on sympy. The public names are those of the top-level ``meca`` package."""
