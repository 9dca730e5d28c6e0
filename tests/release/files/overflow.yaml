# A team that takes what another team cannot. Overflow comes in bursts, so Erlang C understaffs it.
#   staffing compare --config configs/overflow.yaml
calls: 400
aht: 3m
ca2: 4            # four times the variance of Poisson arrivals
service: lognormal
cs2: 1.5
max_delay: 20%    # at most one call in five finds every agent busy
