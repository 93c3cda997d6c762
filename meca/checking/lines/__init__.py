"""The lines of a student's working, each judged in the model of its question."""
