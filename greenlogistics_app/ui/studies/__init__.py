"""The Studies panel."""

from greenlogistics_app.ui.studies.panel import StudiesPanel

__all__ = ["StudiesPanel"]
