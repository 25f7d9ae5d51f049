"""The Export menu."""

from greenlogistics_app.ui.exporting.commands import export_actions, export_study

__all__ = ["export_actions", "export_study"]
