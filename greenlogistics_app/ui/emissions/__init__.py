"""Choosing and editing emission factors."""

from greenlogistics_app.ui.emissions.dialog import edit_emission_factors

__all__ = ["edit_emission_factors"]
