"""Questions, and one folder for each stage of an answer."""
