"""Line capacity: how much of each hour the tracks are occupied, and how many more paths fit."""
