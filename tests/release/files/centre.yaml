# An ordinary centre. Any flag can be a key here, and a flag on the command line wins.
#   staffing size --config configs/centre.yaml --calls 240
#   staffing plan configs/forecast.csv --config configs/centre.yaml
aht: 4:00             # four minutes, wrap-up included; a forecast's own aht column wins
service: lognormal    # most real handle times have this shape
cs2: 1.2              # (standard deviation / mean) squared
ca2: 1.2              # a little burstier than Poisson
service_level: 80/20  # 80% answered within 20 seconds
shrinkage: 30%        # breaks, training, sickness and leave

# Overrides for the queues of a forecast, or for --queue NAME.
queues:
  sales:
    service_level: 90/15
