"""The integer programmes, on one solver wrapper."""
