"""Editing the input tables and settings."""
