"""The user's headway and line tracks, laid over a timetable that states its own."""

from dataclasses import replace

from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.model import Section, Timetable, Train, format_duration
from trainpath.engine.model.names import counted
from trainpath.engine.rules import inherit_conflicts


def apply_overrides(timetable: Timetable, options: ReadOptions) -> Timetable:
    """A valid copy with every section overridden; the conflicts it then has are inherited."""
    if options.headway_s is None and options.line_tracks is None:
        return timetable
    sections = tuple(_section(section, options) for section in timetable.network.sections)
    changed = replace(
        timetable,
        network=replace(timetable.network, sections=sections),
        notes=(*timetable.notes, *override_notes(options)),
    )
    if (tracks := options.line_tracks) is not None:
        # Works on a track that no longer exists restrict nothing.
        restrictions = tuple(r for r in timetable.restrictions if (r.track or 1) <= tracks)
        lost = len(timetable.restrictions) - len(restrictions)
        note = f"Restrictions left out because their track no longer exists: {lost}."
        changed = replace(
            changed,
            trains=tuple(_on_tracks(train, changed) for train in timetable.trains),
            restrictions=restrictions,
            notes=(*changed.notes, note) if lost else changed.notes,
        )
    options.progress("Checking for conflicts")
    return inherit_conflicts(changed)


def override_notes(options: ReadOptions) -> list[str]:
    """Tell the user which figures were set everywhere as asked."""
    notes = []
    if options.headway_s is not None:
        notes.append(f"The headway is {format_duration(options.headway_s)} everywhere, as asked.")
    if options.line_tracks is not None:
        notes.append(f"Every section has {counted(options.line_tracks, 'track')}, as asked.")
    return notes


def _section(section: Section, options: ReadOptions) -> Section:
    given = set()
    if options.headway_s is not None:
        given.add("headway_s")
        section = replace(
            section, headway_s=options.headway_s, pair_headways=(), block_length_m=None
        )
    if options.line_tracks is not None:
        given.add("tracks")
        section = replace(section, tracks=options.line_tracks)
    return replace(section, inferred=tuple(f for f in section.inferred if f not in given))


def _on_tracks(train: Train, timetable: Timetable) -> Train:
    """The train, moved to the usual track wherever its own is gone."""
    calls = list(train.calls)
    for position, call in enumerate(train.calls[:-1]):
        tracks = timetable.network.section(call.station, train.route[position + 1]).tracks
        if (call.line_track or 1) > tracks:
            calls[position] = replace(call, line_track=None)
    return replace(train, calls=tuple(calls))
