"""Formulas, diagrams and live figures. The public names are those of the top-level package."""
