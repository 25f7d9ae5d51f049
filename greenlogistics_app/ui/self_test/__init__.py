"""Checking an installation by driving the real window."""

from greenlogistics_app.ui.self_test.running import self_test

__all__ = ["self_test"]
