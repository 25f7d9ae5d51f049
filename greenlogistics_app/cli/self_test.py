"""greenlogistics self-test"""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any


def add_parser(subparsers: Any) -> None:
    summary = "drive the real window through solve, select, save and reopen"
    parser = subparsers.add_parser("self-test", help=summary, description=f"Check this installation: {summary}.")
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="write pictures of the window to this folder")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if args.screenshots is not None:
        args.screenshots.mkdir(parents=True, exist_ok=True)
    return int(args.window.self_test(args.screenshots))
