"""The advice for a train's driver, in the window and on paper."""
