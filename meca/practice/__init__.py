"""Exercises drawn by number, without end."""
