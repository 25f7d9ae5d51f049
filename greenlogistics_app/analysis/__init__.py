"""Runs, breakdowns, comparisons and studies."""
