"""Exercises for dispatchers: a day played against the clock, with hints and a debrief."""
