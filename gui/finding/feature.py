"""Finding trains and corridors in the window."""

from trainpath.gui.feature import Feature


class Finding(Feature):
    pass
