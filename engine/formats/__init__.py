"""Reading and writing timetable files."""
