"""One file per method; each maps a `System` to its `Measures`."""
