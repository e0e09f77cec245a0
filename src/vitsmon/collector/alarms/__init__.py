"""Alarm state, the cause of each alarm, and which message goes when."""
