"""Words, tables and options that several jobs share."""
