"""Exercises for dispatchers. Only `play` and `debriefing` load numba."""
