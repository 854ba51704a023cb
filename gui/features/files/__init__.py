"""Getting timetables into the window and out of it, and losing none."""
