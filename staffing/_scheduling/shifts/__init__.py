"""The cheapest shifts that cover a plan."""
