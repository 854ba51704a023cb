"""The dispatcher's bar, and the page of marks, responses and orders."""
