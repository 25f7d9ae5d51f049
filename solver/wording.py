"""Numbers as they read in a message."""

import math

import numpy as np


def amount(value: float) -> str:
    """With separators and never an exponent: 12,912 or 0.125."""
    if not math.isfinite(value):
        return "infinity" if value > 0 else "minus infinity" if value < 0 else "no value"
    if abs(value) >= 1000:
        return f"{value:,.2f}".rstrip("0").rstrip(".")
    return np.format_float_positional(value + 0.0, precision=6, fractional=False, trim="-")
