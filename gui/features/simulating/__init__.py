"""The field on the diagram, and random days."""
