"""Transfers in the window."""
