"""Comparing scenarios in the window."""

from trainpath.gui.feature import Feature


class Comparing(Feature):
    pass
