"""Comparing the open timetable with another scenario: which trains differ, and at what cost."""
