"""The freight flow in the window."""
