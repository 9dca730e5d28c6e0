"""From measures to head counts: the search, day plans and shifts."""
