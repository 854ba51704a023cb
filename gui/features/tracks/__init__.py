"""A station's tracks."""
