"""Sheets for paper: what is left off them, and how they become HTML, PDF and LaTeX."""
