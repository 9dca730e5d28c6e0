"""From a history to the volumes that are coming, and how wrong they may be."""
