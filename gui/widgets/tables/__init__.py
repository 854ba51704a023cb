"""A table that edits part of the timetable, described by a `SheetSpec`."""
