"""One more path, or a new one for a delayed train."""
