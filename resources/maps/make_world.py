"""Makes world.npz from the unpacked npm package world-atlas: python make_world.py PACKAGE_FOLDER"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

SCALES = ("110m", "50m", "10m")
STEPS_A_DEGREE = 500


def decoded_arcs(topology: dict[str, Any]) -> list[np.ndarray]:
    transform = topology["transform"]
    return [np.cumsum(arc, axis=0) * transform["scale"] + transform["translate"] for arc in topology["arcs"]]


def rings_of(collection: dict[str, Any]) -> Iterator[list[int]]:
    for shape in collection["geometries"]:
        for polygon in {"Polygon": [shape.get("arcs")], "MultiPolygon": shape.get("arcs")}.get(shape["type"]) or []:
            yield from polygon


def unwrapped(line: np.ndarray) -> np.ndarray:
    """Longitudes run on past 180°, so that a line across the date line has no jump."""
    return np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])


def outline(ring: list[int], arcs: list[np.ndarray]) -> np.ndarray:
    line = unwrapped(np.vstack([arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring]))
    if abs(line[-1, 0] - line[0, 0]) > 180:
        # Antarctica goes round the pole, and on a flat map is closed along it.
        pole = np.column_stack([np.linspace(line[-1, 0], line[0, 0], 73), np.full(73, -90.0)])
        line = np.vstack([line, pole, line[:1]])
    return line


def packed(name: str, lines: list[np.ndarray]) -> dict[str, np.ndarray]:
    """Differences between neighbouring points are small numbers, which compress well."""
    points = np.rint(np.vstack(lines) * STEPS_A_DEGREE).astype(np.int32)
    steps = np.diff(points, axis=0, prepend=np.zeros((1, 2), dtype=np.int32))
    return {f"{name}_steps": steps.T.copy(), f"{name}_lengths": np.array([len(line) for line in lines], np.int32)}


def main(folder: Path) -> None:
    arrays: dict[str, Any] = {"steps_a_degree": np.array(STEPS_A_DEGREE)}
    for scale in SCALES:
        topology = json.loads((folder / f"countries-{scale}.json").read_text(encoding="utf-8"))
        arcs, objects = decoded_arcs(topology), topology["objects"]
        land = [outline(ring, arcs) for ring in rings_of(objects["land"])]
        # A ring that circles the pole without reaching a coast only bounds the source's data.
        arrays |= packed(f"land_{scale}", [ring for ring in land if ring[:, 1].max() > -89])
        uses = Counter(max(index, ~index) for ring in rings_of(objects["countries"]) for index in ring)
        arrays |= packed(f"borders_{scale}", [unwrapped(arcs[index]) for index, count in uses.items() if count > 1])
    np.savez_compressed(Path(__file__).with_name("world.npz"), **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
