"""Studies of a timetable: its capacity."""
