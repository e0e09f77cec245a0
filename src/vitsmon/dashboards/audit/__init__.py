"""Signed audit reports: making them, and checking them."""
