"""Editing in the window."""

from trainpath.gui.feature import Feature


class Editing(Feature):
    pass
