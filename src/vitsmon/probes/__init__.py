"""Samples in, snapshots out: sources, lock, spool and uplink."""
