"""From what a student gives to a value."""
