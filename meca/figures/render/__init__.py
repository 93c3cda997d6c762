"""From the marks that an author declares to pixels."""
