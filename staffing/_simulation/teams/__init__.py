"""The cheapest head counts of teams that share queues, found by simulating whole days."""
