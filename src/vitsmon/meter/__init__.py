"""The probe and the analytics joined in one process, for measuring a capture."""
