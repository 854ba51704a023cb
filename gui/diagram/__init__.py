"""The time-distance diagram: pure geometry, the layers that paint it, and the mouse tools."""
