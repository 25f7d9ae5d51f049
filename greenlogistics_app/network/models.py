"""From a network of either kind to the problem that the solver takes."""

from __future__ import annotations

from functools import lru_cache

from greenlogistics_app.network.chain_model import ChainModel
from greenlogistics_app.network.depot_model import DepotModel
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.validation import require_valid
from solver.errors import InputError
from solver.methods import CHAIN, DEPOTS, KIND_NAMES, Problem

OBJECTIVES_OF_KIND = {DEPOTS: ("cost", "co2", "uncovered"), CHAIN: ("cost", "co2", "lead_time")}

_WHAT_IT_NEEDS = {
    (DEPOTS, "cost"): "Give depots and customers a place, or give lanes a distance or a cost.",
    (DEPOTS, "co2"): "Give places, or lanes with a distance or co2, or set emission_model to weighted.",
    (DEPOTS, "uncovered"): "Set coverage_distance, and give places or lanes with a distance.",
    (CHAIN, "cost"): "Give sites or lanes a cost.",
    (CHAIN, "co2"): "Give sites, technologies or lanes a unit_co2.",
    (CHAIN, "lead_time"): "Give lanes a time, or modes a speed.",
}


@lru_cache(maxsize=4)
def depot_model(network: Network) -> DepotModel:
    require_valid(network)
    return DepotModel(network)


@lru_cache(maxsize=4)
def chain_model(network: Network) -> ChainModel:
    require_valid(network)
    return ChainModel(network)


def model_of(network: Network) -> DepotModel | ChainModel:
    """Raises NetworkError if the network has faults. The last few models are kept, as views ask for them often."""
    return chain_model(network) if network.kind == CHAIN else depot_model(network)


def default_objectives(network: Network) -> tuple[str, ...]:
    """Cost against CO₂ where the tables allow it; else the first two that they do."""
    return model_of(network).objectives[:2] or ("cost",)


def problem_of(network: Network, objectives: tuple[str, ...]) -> Problem:
    model = model_of(network)
    for name in objectives:
        if name not in OBJECTIVES_OF_KIND[network.kind]:
            choices = ", ".join(OBJECTIVES_OF_KIND[network.kind])
            raise InputError(f"A {KIND_NAMES[network.kind]} has no objective {name}. Choose from {choices}.")
        if name not in model.objectives:
            raise InputError(f"The tables give no way to measure {name}. {_WHAT_IT_NEEDS[network.kind, name]}")
    return model.problem(objectives)
