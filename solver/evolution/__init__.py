"""Evolutionary search over bit strings, for any evaluator."""
