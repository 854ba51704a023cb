"""The mouse tools that mark a disturbance, and move the now line."""
