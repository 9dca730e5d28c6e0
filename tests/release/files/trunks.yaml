# A trunk group: a call that finds every circuit busy is lost. Read "agents" as circuits.
#   staffing table --config configs/trunks.yaml
load: 40          # Erlangs in the busy hour
waiting_room: 0   # nobody can wait
max_block: 1%
