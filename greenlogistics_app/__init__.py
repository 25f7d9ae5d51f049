"""GreenLogistics: logistics networks that trade cost against CO₂."""

__version__ = "1.0.0"
