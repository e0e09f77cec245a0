"""The out-of-service measurements, on full-field signals in a composite snapshot."""
