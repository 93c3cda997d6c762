"""From a text to a value, a verdict and a cause. Nothing here shows a widget or reads a disk."""
