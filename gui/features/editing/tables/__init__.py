"""Tables of everything in a timetable but the trains' runs."""
