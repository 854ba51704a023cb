"""Building and correcting a timetable."""
