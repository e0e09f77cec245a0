"""Sends readings and state to InfluxDB from a durable queue."""
