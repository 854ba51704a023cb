"""Line tracks as a driver meets them, so that it does not matter which way a section points."""


def tracks_by_rank(tracks: int, forward: bool) -> list[int]:
    """Track numbers: the direction's usual one, its others, the shared one, the opposite ones."""
    paired = tracks - tracks % 2
    odd, even = range(1, paired + 1, 2), range(2, paired + 1, 2)
    own, opposite = (odd, even) if forward else (even, odd)
    return [*own, *([tracks] if tracks % 2 else []), *opposite]


def open_tracks(tracks: int, forward: bool) -> list[int]:
    """The tracks that a train may take without running on the wrong line."""
    return tracks_by_rank(tracks, forward)[: (tracks + 1) // 2]
