"""The panels that show runs and plans."""
