"""Changes to a timetable by hand. Each returns a valid copy."""
