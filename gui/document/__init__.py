"""The open timetable, its undo steps, its marks and its conflicts."""
