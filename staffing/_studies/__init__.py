"""What-if studies: load swings, spikes, teams in series, and several sites."""
