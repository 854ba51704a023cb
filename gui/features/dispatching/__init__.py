"""The dispatcher's job: marks, their forecast, and the responses to them."""
