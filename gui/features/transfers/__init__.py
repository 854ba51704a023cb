"""Passengers' waits at interchanges, and synchronising the lines to shorten them."""
