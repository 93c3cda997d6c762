"""From a wrong value to its cause."""
