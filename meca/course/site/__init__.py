"""The course as a static site, whose Python runs in the reader's browser."""
