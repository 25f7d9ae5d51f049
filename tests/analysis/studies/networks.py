"""Networks small enough to work out by hand, and the brute force that checks the rest."""

import itertools

import numpy as np

from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import Table

NAN = float("nan")

# Two legs a trip and two units a load: a lane's vehicle-km is its distance times its demand, and so is its CO₂.
PLAIN = {"vehicle_load": 2, "transport_hourly_rate": 0, "fuel_cost_per_km": 1, "fuel_use": 1, "fuel_factor": 1}


def on_a_line(depots, customers, demand, settings=None, **columns):
    """Depots A, B, … and customers c1, c2, … at the given km along a road."""

    def placed(ids, x, **more):
        numbers = {name: v if isinstance(v[0], str) else np.array(v, dtype=float) for name, v in more.items()}
        return Table({"id": ids, "x": np.array(x, dtype=float), "y": np.zeros(len(x)), **numbers})

    tables = {
        "depots": placed(list("ABCDEFG"[: len(depots)]), depots, **columns),
        "customers": placed([f"c{n + 1}" for n in range(len(customers))], customers, demand=demand),
    }
    return Network("depots", tables, PLAIN | (settings or {}))


def two_towns(**columns):
    """With fuel at p, A alone costs 100 + 1,000p, B alone 150 + 2,000p, and both 250."""
    return on_a_line([0, 100], [0, 100], [20, 10], fixed_cost=[100, 150], **columns)


def small_chain():
    """Ten units by road (2 each, 3 kg) or rail (3 each, 1 kg) to a depot, then 1 each to the customer; 50 fixed."""
    lanes = {
        "from": ["P", "P", "D", "P", "E"],
        "to": ["D", "D", "c", "E", "c"],
        "mode": ["road", "rail", "road", "road", "road"],
        "unit_cost": [2.0, 3.0, 1.0, 9.0, 9.0],
        "unit_co2": [3.0, 1.0, 0.0, 9.0, 9.0],
    }
    tables = {
        "sites": Table({"id": ["P", "D", "E"], "role": ["plant", "depot", "depot"], "fixed_cost": [0.0, 50.0, 70.0]}),
        "customers": Table({"id": ["c"]}),
        "demand": Table({"customer": ["c"], "product": ["p"], "quantity": [10.0]}),
        "lanes": Table(lanes),
    }
    return Network("chain", tables)


def best_by_count(serve, fixed, demand, capacity):
    """Every set of depots with every allocation: the least value for each number open."""
    best = {}
    depots, customers = serve.shape
    for count in range(1, depots + 1):
        for opened in itertools.combinations(range(depots), count):
            for assignment in itertools.product(opened, repeat=customers):
                if (np.bincount(assignment, demand, depots) <= capacity).all():
                    value = serve[assignment, range(customers)].sum() + fixed[list(opened)].sum()
                    best[count] = min(best.get(count, np.inf), value)
    return best


def stop_after(steps, stop):
    def report(progress):
        if progress.done >= steps:
            stop.request()

    return report
