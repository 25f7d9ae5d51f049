"""Plots and bar charts that know nothing of what they show."""
