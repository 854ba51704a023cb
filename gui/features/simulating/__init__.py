"""The simulator on the diagram, and random days."""
