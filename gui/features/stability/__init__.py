"""Studying how often dispatching advice changes as random days unfold."""
