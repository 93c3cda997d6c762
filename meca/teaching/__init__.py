"""Questions, diagnosis and handouts."""
