"""From a value to right or wrong."""
