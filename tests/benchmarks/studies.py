"""Times the studies on a depot network, with the kernels already loaded.

    python -m tests.benchmarks.studies [INPUT] [--repeats N] [--all]

The target is the first row: 91 fuel prices with the depots fixed, in 2 s on example:uk-grocery. Its plans are checked
against solves from scratch, so that speed cannot come from staying where the last step ended.
"""

import argparse
import statistics
import sys
import time

from greenlogistics_app.analysis.project import PinnedPlan
from greenlogistics_app.analysis.runs import solve_network
from greenlogistics_app.analysis.studies.depot_count import DepotCount, possible_counts, run_depot_count
from greenlogistics_app.analysis.studies.gravity import Gravity, run_gravity
from greenlogistics_app.analysis.studies.ranges import Range
from greenlogistics_app.analysis.studies.stress import Stress, run_stress
from greenlogistics_app.analysis.studies.sweep import BEST, FREE, PLANS_A_STEP, Sweep, run_sweep
from greenlogistics_app.analysis.studies.tornado import Tornado, run_tornado
from greenlogistics_app.files.inputs import open_input
from solver.options import Options

TARGET_SECONDS = 2.0
COST = Options(("cost",))


def measure(title, work, repeats):
    clocks = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        study = work()
        clocks.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall, cpu = (statistics.median(clock) for clock in zip(*clocks, strict=True))
    print(f"| {title} | {wall:.2f} | {cpu:.2f} |", flush=True)
    return study, wall


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("input", nargs="?", default="example:uk-grocery")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--all", action="store_true", help="time the other studies too, once each")
    args = parser.parse_args()
    network = open_input(args.input).network
    cheapest = PinnedPlan("Cheapest", network, solve_network(network, options=COST).result.plans[0])

    def fuel(sites, options):
        return lambda: run_sweep(network, Sweep("fuel_cost_per_km", Range(0.1, 1, 0.01), "", sites, options))

    print("| study | seconds | CPU seconds |\n| --- | --- | --- |")
    study, seconds = measure("91 fuel prices, depots fixed, lowest cost", fuel(BEST, COST), args.repeats)
    others = {
        "91 fuel prices, depots fixed, fronts": fuel(BEST, Options(max_plans=PLANS_A_STEP)),
        "91 fuel prices, depots free, lowest cost": fuel(FREE, COST),
        "Tornado, depots fixed": lambda: run_tornado(network, Tornado(sites=BEST)),
        "Every number of depots": lambda: run_depot_count(network, DepotCount(*possible_counts(network))),
        "Centre of gravity, 8 sites": lambda: run_gravity(network, Gravity(8)),
        "Stress test of the cheapest plan, 50 samples": lambda: run_stress(network, [cheapest], Stress()),
    }
    for title, work in others.items() if args.all else ():
        measure(title, work, 1)
    pairs = [(step.run.result, solve_network(step.run.network, options=COST).result) for step in study.steps]
    excess = max(warm.plans[0].values["cost"] / cold.plans[0].values["cost"] - 1 for warm, cold in pairs)
    gap = max(warm.plans[0].values["cost"] / warm.bounds["cost"] - 1 for warm, _ in pairs)
    print(f"\nAt worst a step costs {excess:.4%} more than a solve from scratch, and {gap:.4%} more than its bound.")
    print(f"The target of {TARGET_SECONDS:g} s is {'met' if seconds <= TARGET_SECONDS else 'missed'}.")
    return seconds > TARGET_SECONDS


if __name__ == "__main__":
    sys.exit(main())
