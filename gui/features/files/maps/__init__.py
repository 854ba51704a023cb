"""Taking the infrastructure from a map, in the window."""
