"""Printing in the window."""

from collections.abc import Mapping, Sequence

from trainpath.gui.feature import Action, Entry, Feature, Place, has_line


class Paper(Feature):
    def entries(self) -> Mapping[Place, Sequence[Entry]]:
        picture = Action(
            "export_picture",
            "Export &picture…",
            lambda w: w.saver.export_picture(w.view.frame()),
            ("Ctrl+E",),
            enabled=has_line,
        )
        return {Place.PAPER: (picture,)}
