"""From paid hours to people: how many are needed, and when to hire them."""
