"""The PDF report: `findings` works it out, `summary` and `chapters` say it, and `paper` sets it on pages."""

from greenlogistics_app.ui.report.findings import Findings
from greenlogistics_app.ui.report.printing import print_report, write_report

__all__ = ["Findings", "print_report", "write_report"]
