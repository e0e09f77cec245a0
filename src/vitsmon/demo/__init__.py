"""A whole network in one command: generated signals, real probes, a collector, and a story of faults."""
