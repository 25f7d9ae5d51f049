"""Fuel use by vehicle, load and road mix (Harris 2011, eq. 4.1 and 4.2)."""

from __future__ import annotations

import math
from collections.abc import Iterator

from greenlogistics_app.network.faults import SETTINGS, Fault
from greenlogistics_app.network.network import Network
from solver.wording import amount

ROADS = ("motorway", "rural", "urban", "minor")
ROAD_SHARES = tuple(f"{road}_share" for road in ROADS)
ROAD_FACTORS = tuple(f"{road}_fuel" for road in ROADS[1:])


def utilisation(network: Network) -> float:
    """NaN without a vehicle capacity."""
    return network.number("vehicle_load") / (network.number("vehicle_capacity") or math.nan)


def litres_per_km(network: Network) -> float:
    """The average over the way out and back."""
    if network.text("fuel_model") != "vehicle":
        return network.number("fuel_use")
    laden = utilisation(network) * (1 + network.number("return_load")) / 2
    empty, full = network.number("fuel_empty"), network.number("fuel_full")
    shares = [network.number(name) for name in ROAD_SHARES]
    factors = [1.0, *(network.number(name) for name in ROAD_FACTORS)]
    roads = sum(share * factor for share, factor in zip(shares, factors, strict=True)) / (sum(shares) or math.nan)
    return (empty + (full - empty) * laden) * roads


def fuel_faults(network: Network) -> Iterator[Fault]:
    if network.text("fuel_model") != "vehicle" or network.text("emission_model") == "weighted":
        return
    # Text in place of a number has been reported already.
    if any(isinstance(network.settings.get(name), str) for name in ("vehicle_load", "vehicle_capacity", *ROAD_SHARES)):
        return
    load, capacity = network.number("vehicle_load"), network.number("vehicle_capacity")
    if math.isnan(capacity):
        yield Fault(
            SETTINGS, None, "vehicle_capacity", "The vehicle fuel model needs this, to tell how full a vehicle is."
        )
    elif load > capacity * (1 + 1e-9):
        message = f"{amount(load)} is more than the vehicle capacity, {amount(capacity)}."
        yield Fault(SETTINGS, None, "vehicle_load", message)
    if not any(network.number(name) for name in ROAD_SHARES):
        yield Fault(SETTINGS, None, "motorway_share", "All four road shares are 0. Give at least one a share.")
