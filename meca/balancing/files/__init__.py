"""How measurement tables and CAD reports are read."""
