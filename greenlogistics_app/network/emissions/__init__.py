"""Fuel use, emission factor sets, and where each factor in use came from."""

from greenlogistics_app.network.emissions.sources import factor_sources

__all__ = ["factor_sources"]
