"""The field that a student answers in, and the answers that it keeps."""
