"""One file a mouse tool."""
