"""Searching over sites, technologies and lanes, with a network simplex to route the flows."""
