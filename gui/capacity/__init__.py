"""Capacity on the diagram."""
