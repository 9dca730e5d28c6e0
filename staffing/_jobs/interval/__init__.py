"""`size`, `table`, `capacity` and `compare`."""
