"""Made-up sample timetables, written by scripts/make_samples.py."""
