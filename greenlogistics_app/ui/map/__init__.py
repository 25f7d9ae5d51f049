"""The map of a network and of a plan."""
