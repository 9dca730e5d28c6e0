# Web chat, where an agent holds two conversations at once.
#   staffing size --config configs/chat.yaml
calls: 100
interval: 1h
aht: 990s           # the length of a chat while the agent holds two
concurrency: 2
service_level: 80/60
max_occupancy: 85%
shrinkage: 25%
