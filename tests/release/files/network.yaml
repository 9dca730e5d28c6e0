# Calls that pass through several teams. docs/network.md describes every key.
#   staffing network configs/network.yaml
version: 1
interval: 30m          # each type's calls are per this interval
ca2: 2                 # one bursty stream, in which each call picks its type at random

# Settings up here hold for every team that does not give its own.
service_level: 80/20
shrinkage: 30%

teams:
  menu:
    automated: true    # sized in ports, not people
  front line:
  specialist:
    service_level: 80/60
  back office:
    service_level: 90%/10m

types:
  enquiry:
    calls: 600
    route:
      - {team: menu, time: 30s}                      # time: always the same
      - {team: front line, aht: 3m}                  # aht: random, with this mean
  fault:
    calls: 250
    route:
      - {team: menu, time: 45s}
      - {team: front line, aht: 2m}
      - {team: specialist, aht: 8m, service: lognormal, cs2: 1.5, repeat: 10%}
      - {team: back office, aht: 5m, chance: 40%}
  complaint:
    calls: 50
    route:
      - {team: menu, time: 30s}
      - {team: front line, aht: 5m}
      - {team: back office, aht: 10m}
      - {pause: 15m}
      - {team: front line, aht: 2m}                  # the call back
