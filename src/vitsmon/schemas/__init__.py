"""Data shapes and stored formats that every other package shares."""
