"""Telling whether an input matters, so that no study draws a flat line without saying why."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from greenlogistics_app.analysis.studies.variables import Variable
from greenlogistics_app.network.emissions.factor_sets import BY_AREA, BY_CAPACITY, FACTORS
from greenlogistics_app.network.emissions.fuel import ROAD_FACTORS, ROAD_SHARES
from greenlogistics_app.network.models import problem_of
from greenlogistics_app.network.network import Network, has_values
from solver.errors import InputError
from solver.methods import DEPOTS

_VEHICLE = ("vehicle_capacity", "return_load", "fuel_empty", "fuel_full", *ROAD_SHARES, *ROAD_FACTORS)
_COST_RATES = ("fuel_cost_per_km", "transport_hourly_rate", "warehouse_hourly_rate", "work_rate", "speed")
_LOADS = ("vehicle_load", "vehicle_utilisation")


def fingerprint(case: Callable[[], Network], objectives: tuple[str, ...]) -> bytes | None:
    """Equal for two cases only if the solver is given the same problem. None if the case has faults."""
    try:
        problem = problem_of(case(), objectives)
    except InputError:
        return None
    digest = hashlib.sha1(usedforsecurity=False)
    _feed(digest, problem)
    return digest.digest()


def why_no_effect(network: Network, variable: Variable, *, percent: bool) -> str:
    name = variable.name
    if percent and not np.nan_to_num(variable.values(network)).any():
        return "it is blank or 0, and so is any percentage of it. Give it a value, or vary it in absolute terms"
    if name == "detour_factor":
        return "it applies only to distances worked out from latitude and longitude"
    reason = _depot_reason(network, name) if network.kind == DEPOTS else ""
    return reason or "no cost, emission or limit of this network depends on it over that range"


def _depot_reason(network: Network, name: str) -> str:
    depots, lanes = network["depots"], network["lanes"]
    vehicle, energy = network.text("fuel_model") == "vehicle", network.text("depot_energy")
    weighted = network.text("emission_model") == "weighted"
    reasons = (
        (weighted and name in (*FACTORS, *_VEHICLE), "emission_model is weighted, which uses no emission factor"),
        (not weighted and name == "fixed_weight", "it applies only when emission_model is weighted"),
        (name in _VEHICLE and not vehicle, "it applies only when fuel_model is vehicle"),
        (name == "fuel_use" and vehicle, "fuel_model is vehicle. Vary fuel_empty or fuel_full instead"),
        (name in BY_CAPACITY and energy != "capacity", "it applies only when depot_energy is capacity"),
        (
            name in (*BY_AREA, "depots.floor_area") and energy != "floor area",
            "it applies only when depot_energy is floor area",
        ),
        (
            name in (*BY_CAPACITY, *BY_AREA, "depots.floor_area"),
            "every depot has meter readings, which replace the estimate",
        ),
        (
            name in ("electricity_factor", "gas_factor"),
            "no depot uses that energy. Give meter readings, or set depot_energy",
        ),
        (
            name in (*_COST_RATES, *_LOADS) and has_values(lanes["cost"]),
            "the lanes table gives every cost, which replaces the rates",
        ),
        (
            name in ("fuel_use", "fuel_factor", *_VEHICLE) and has_values(lanes["co2"]),
            "the lanes table gives every lane's CO₂",
        ),
        (name == "speed" and has_values(lanes["time"]), "the lanes table gives every time"),
        (name == "warehouse_hourly_rate", "with no work rate, handling costs nothing. Set work_rate"),
        (name == "usable_capacity" and not has_values(depots["capacity"]), "no depot has a capacity"),
    )
    return next((reason for holds, reason in reasons if holds), "")


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, np.ndarray) and value.dtype != object:
        digest.update(np.ascontiguousarray(value).reshape(-1).view(np.uint8))
    elif is_dataclass(value):
        for each in fields(value):
            _feed(digest, getattr(value, each.name))
    elif isinstance(value, Mapping):
        for key, item in value.items():
            digest.update(repr(key).encode())
            _feed(digest, item)
    elif isinstance(value, list | tuple) and value and not isinstance(value[0], str):
        for item in value:
            _feed(digest, item)
    else:
        digest.update(repr(value).encode())
