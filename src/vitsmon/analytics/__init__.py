"""A snapshot in, readings out; then limits, drift and chain analysis. No I/O and no clock."""
