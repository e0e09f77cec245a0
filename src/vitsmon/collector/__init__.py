"""Ingest, stores, alarm state and notification."""
