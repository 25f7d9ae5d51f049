"""The energy that a depot uses (Harris 2011, §4.3.3 and §9.3)."""

from __future__ import annotations

import numpy as np

from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import given_or, positions
from solver.arrays import Floats


def depot_energy(network: Network, source: str) -> Floats:
    """Each depot's kWh of "electricity" or "gas": its meter reading, or else the chosen estimate."""
    depots, basis = network["depots"], network.text("depot_energy")
    estimate = np.zeros(len(depots))
    if basis == "capacity":
        estimate = _total_capacity(network) * network.number(f"{source}_per_unit")
    elif basis == "floor area":
        estimate = depots["floor_area"] * network.number(f"{source}_per_m2")
    return given_or(depots[f"{source}_kwh"], np.nan_to_num(estimate))


def _total_capacity(network: Network) -> Floats:
    depots, limits = network["depots"], network["depot_products"]
    rows = positions(depots["id"], limits["depot"])
    by_product = np.bincount(rows[rows >= 0], given_or(limits["capacity"], 0.0)[rows >= 0], len(depots))
    return given_or(depots["capacity"], by_product)
