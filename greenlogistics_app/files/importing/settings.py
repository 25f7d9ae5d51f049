"""Settings given as text."""

from __future__ import annotations

from collections.abc import Mapping

from greenlogistics_app.files.cell_text import parse_value
from greenlogistics_app.network.network import Network
from solver.errors import InputError


def with_typed_settings(network: Network, texts: Mapping[str, str]) -> Network:
    for name, text in texts.items():
        declared = network.schema.setting(name)
        if declared is None:
            raise InputError(f"There is no setting “{name}”.")
        network = network.with_settings({name: parse_value(declared, text)})
    return network
