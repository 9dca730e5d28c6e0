"""From staff by interval to shifts: rules and demand, the shifts allowed, a covering problem, a roster."""
