"""What the window can do, a folder each. None imports another; all plug into the shell."""
