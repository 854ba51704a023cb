"""Studies of a timetable: its capacity, and how it differs from another."""
