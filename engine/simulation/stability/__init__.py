"""Advice over a rolling horizon."""
