"""The solver's options as flags."""

from __future__ import annotations

import argparse
import dataclasses
import math
from collections.abc import Collection
from typing import Any

from greenlogistics_app.network.models import default_objectives
from greenlogistics_app.network.network import Network
from solver.methods import METHODS
from solver.options import CROSSOVERS, OBJECTIVES, ORDERINGS, Options


def finite(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a number")


def whole(text: str) -> int:
    try:
        if abs(value := int(text)) < 2**63:
            return value
    except ValueError:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number") from None
    raise argparse.ArgumentTypeError(f"{text} is too large")


def _objectives(text: str) -> tuple[str, ...]:
    return tuple(name.strip().lower() for name in text.split(","))


_FLAGS: dict[str, dict[str, Any]] = {
    "objectives": {
        "type": _objectives,
        "metavar": "NAME,...",
        "help": f"one, two or three of {', '.join(OBJECTIVES)} (default: cost,co2, or what the tables can measure)",
    },
    "time_limit": {"type": finite, "metavar": "S", "help": "end after this many seconds, with the best found"},
    "seed": {"type": whole, "metavar": "N", "help": f"for the random choices (default: {Options.seed})"},
    "threads": {"type": whole, "metavar": "N", "help": "default: one for every core"},
    "max_plans": {"type": whole, "metavar": "N", "help": f"the most plans on the front (default: {Options.max_plans})"},
    "iterations": {"type": whole, "metavar": "N", "help": "generations, or rounds of search"},
    "population": {"type": whole, "metavar": "N", "help": "the size of the population"},
    "crossover": {"choices": CROSSOVERS, "help": "how two sets of depots are mixed"},
    "mutation": {"type": finite, "metavar": "RATE", "help": "the mutation rate, from 0 to 1"},
    "ordering": {"choices": ORDERINGS, "help": "the order in which the repair places customers"},
    "gap": {"type": finite, "metavar": "SHARE", "help": "accept a plan this near its bound, such as 0.001"},
}


def flag_of(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def methods_reading(field: str) -> list[str]:
    """Empty for an option that every method reads."""
    return [method.name for method in METHODS.values() if field in method.parameters]


def add_option_arguments(parser: argparse.ArgumentParser, leave_out: Collection[str] = ()) -> None:
    """A flag for each field of Options."""
    general, advanced = parser.add_argument_group("search"), parser.add_argument_group("parameters of some methods")
    for field in dataclasses.fields(Options):
        if field.name not in leave_out:
            flag = dict(_FLAGS[field.name])
            readers = methods_reading(field.name)
            flag["help"] += f" ({', '.join(readers)})" if readers else ""
            (advanced if readers else general).add_argument(flag_of(field.name), **flag)


def options_from(args: argparse.Namespace, network: Network) -> Options:
    given = {name: value for name in _FLAGS if (value := getattr(args, name, None)) is not None}
    if "objectives" not in given:
        given["objectives"] = default_objectives(network)
    return Options(**given)
