"""Studies of a timetable: its capacity, its freight flow, advice for drivers, and scenarios."""
