"""Slow work, done in worker processes so that the window never waits for it."""
