"""The mouse tools that draw, move and pin a path."""
