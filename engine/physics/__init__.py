"""The one law of motion and energy: what a train can do on a line, and what that takes.

`traction` holds the forces and `track` the line as a train feels it. On them rest the run in the
least time (`fastest`, and `legs` by section) and the run with the least energy (`driving`).
"""
