"""Results and inputs as files for other programs."""
