"""Capacity in the window."""

from trainpath.gui.feature import Feature


class Capacity(Feature):
    pass
