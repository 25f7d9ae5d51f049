"""Solving from the window: the controls, the worker and the first compilation."""
