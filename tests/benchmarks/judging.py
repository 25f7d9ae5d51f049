"""What the solver benchmarks share: the independent checker, and their tables."""

import importlib.util
import sys


def load_checker(path):
    spec = importlib.util.spec_from_file_location("check_front", path)
    module = sys.modules["check_front"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_heading(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
