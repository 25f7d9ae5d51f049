"""Numbers as an analyst reads them: £54.5M, 9,535 t CO₂, never 5.45e7."""

from __future__ import annotations

import math
from dataclasses import dataclass

from greenlogistics_app.network.common_schema import PERIODS_A_YEAR
from greenlogistics_app.network.network import Network
from solver.methods import DEPOTS
from solver.wording import amount

MISSING = "–"
_SCALES = ((1e12, "tn"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def number(value: float, digits: int = 3) -> str:
    """Every whole digit, and as many decimals as it takes to show `digits` significant ones."""
    if not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    decimals = min(9, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{abs(value):,.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return f"−{text}" if value < 0 and text != "0" else text


def percent(share: float, digits: int = 2, *, signed: bool = False) -> str:
    if not math.isfinite(share):
        return MISSING
    return f"{'+' if signed and share > 0 else ''}{number(100 * share, digits)}%"


@dataclass(frozen=True)
class Units:
    """CO₂ is kept in kg and shown in tonnes. Under the weighted model it is an impact score with no unit."""

    currency: str = "£"
    unit: str = "cases"
    period: str = "week"
    impact: bool = False

    @staticmethod
    def of(network: Network) -> Units:
        impact = network.kind == DEPOTS and network.text("emission_model") == "weighted"
        return Units(network.text("currency"), network.text("unit"), network.text("period"), impact)

    @property
    def periods_a_year(self) -> float:
        return PERIODS_A_YEAR.get(self.period, 1.0)

    def name(self, objective: str) -> str:
        co2 = "Impact" if self.impact else "CO₂"
        return {"cost": "Cost", "co2": co2, "uncovered": "Uncovered demand", "lead_time": "Lead time"}[objective]

    def symbol(self, objective: str) -> str:
        """The unit of a value once it is multiplied by `scale`."""
        co2 = "points" if self.impact else "t"
        return {"cost": self.currency, "co2": co2, "uncovered": self.unit, "lead_time": "h"}[objective]

    def scale(self, objective: str) -> float:
        return 1e-3 if objective == "co2" and not self.impact else 1.0

    def title(self, objective: str) -> str:
        """For an axis or a header: "Cost (£ a week)"."""
        per_period = "" if objective == "lead_time" else f" a {self.period}"
        return f"{self.name(objective)} ({self.symbol(objective)}{per_period})"

    def money(self, value: float, digits: int = 3, *, short: bool = True) -> str:
        """Short is £54.5M; otherwise £54,476,674."""
        if not math.isfinite(value):
            return MISSING
        size = abs(value)
        scale, suffix = next((step for step in _SCALES if short and size >= max(step[0], 1e5)), (1.0, ""))
        digits_text = f"{size:.2f}" if 0.1 <= size < 100 and size % 1 else number(size / scale, digits)
        space = " " if self.currency[-1:].isalpha() else ""
        return f"{'−' if value < 0 else ''}{self.currency}{space}{digits_text}{suffix}"

    def value(self, objective: str, value: float, digits: int = 3, *, short: bool = True, signed: bool = False) -> str:
        if not math.isfinite(value):
            return MISSING
        sign = "+" if signed and value > 0 else ""
        if objective == "cost":
            return sign + self.money(value, digits, short=short)
        if objective == "lead_time":
            return f"{sign}{amount(round(value, 2)).replace('-', '−')} h"
        if objective == "co2" and not self.impact:
            return (
                f"{sign}{number(value / 1000, digits)} t CO₂"
                if abs(value) >= 1000
                else f"{sign}{number(value, digits)} kg CO₂"
            )
        return f"{sign}{number(value, digits)} {self.symbol(objective)}"
