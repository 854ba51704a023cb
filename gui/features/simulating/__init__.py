"""Simulating the timetable under block signals: one day drawn over the plan, or many days."""
