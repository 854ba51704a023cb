"""The base of a mouse tool, and the marking tools that dispatching and training share."""
