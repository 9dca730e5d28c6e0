"""Flags, keywords and YAML, as checked values."""
