"""Station tracks in the window."""

from trainpath.gui.feature import Feature


class Tracks(Feature):
    pass
