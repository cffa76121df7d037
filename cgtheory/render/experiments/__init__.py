"""The reports of `compare` and `reproduce`."""
