"""Reading a table or a workbook as a timetable that repeats daily."""

from collections.abc import Iterator, Sequence

from trainpath.engine.formats import limits
from trainpath.engine.formats.inference import RawRun, RawTimetable, infer
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.formats.table import delimited, joining, selection, station_list, workbook
from trainpath.engine.formats.table.calls import CALLS
from trainpath.engine.formats.table.headings import days_in
from trainpath.engine.formats.table.layouts import LAYOUTS, SheetOutcome, read_sheet
from trainpath.engine.formats.table.places import settle_places, spell_alike
from trainpath.engine.formats.table.reading import SheetContents, TableRun
from trainpath.engine.formats.table.sheet import Sheet
from trainpath.engine.formats.table.station_list import PlaceLists, read_lists
from trainpath.engine.formats.text import guess_note
from trainpath.engine.formats.wording import quoted, some_of, told_apart
from trainpath.engine.model import InputError, Timetable

_EACH_ITS_OWN = "auto"


def read(source: Source, options: ReadOptions) -> Timetable:
    """Read a text table or the chosen sheets of a workbook as a daily timetable."""
    sheets, file_notes = _open(source, options, "The file")
    found = _find_timetables(sheets, source.title, options)
    readings, notes = _read_chosen(found, options)
    others = [sheet.sheet for sheet in found if sheet.layout is None]
    listed = _station_list(others, options, notes)
    if unused := [
        quoted(s.name) for s in others if s not in listed.sheets and any(map(any, s.rows))
    ]:
        notes.append(f"Sheets with no timetable were not read: {some_of(unused)}.")

    runs, day_notes = selection.of_one_day([r for part in readings for r in part.runs], options)
    runs, type_notes = selection.of_chosen_types(runs, options)
    if not runs:
        raise InputError(" ".join(["No train is left to read.", *day_notes, *type_notes]))
    limits.require_at_most(len(runs), limits.TRAINS, "trains")
    notes += [*day_notes, *type_notes, *selection.settle_passes(runs, options)]
    options.progress("Joining the tables")
    runs, join_notes = joining.join(runs)
    places = settle_places(readings, runs, listed, options)
    notes += [*join_notes, *places.notes, *file_notes]
    raw = RawTimetable(
        name=source.title,
        stations=tuple(places.stations.values()),
        runs=tuple(_raw_runs(runs)),
        sections=tuple(places.sections),
        notes=("A table has no date, so its trains run every day.", *dict.fromkeys(notes)),
    )
    return infer(raw, options)


def _open(source: Source, options: ReadOptions, what: str) -> tuple[list[Sheet], list[str]]:
    if workbook.recognises(source):
        return workbook.read_sheets(source, options.progress)
    text, code_page = delimited.decode_as_chosen(source.read(), options)
    if not text.strip():
        raise InputError("The file is empty.")
    sheet = delimited.split_text(text, CALLS.vocabulary, options.progress)
    return [sheet], [guess_note(what, code_page)] if code_page else []


def _find_timetables(
    sheets: Sequence[Sheet], title: str, options: ReadOptions
) -> list[SheetOutcome]:
    def read_as(sheet: Sheet, layout: str | None) -> SheetOutcome:
        return read_sheet(sheet, sheet.name if len(sheets) > 1 else title, options.progress, layout)

    found = [read_as(sheet, None) for sheet in sheets]
    layouts = {sheet.layout for sheet in found if sheet.layout}
    guess = min(layouts) if len(layouts) == 1 else _EACH_ITS_OWN
    values = {_EACH_ITS_OWN: "As the content suggests", **LAYOUTS}
    layout = options.choose("layout", "Layout", values, guess)
    if layout not in (guess, _EACH_ITS_OWN):
        found = [f if f.layout == layout else read_as(f.sheet, layout) for f in found]
    if any(sheet.layout for sheet in found):
        return found
    if read_lists(sheets).stations:
        raise InputError(
            "It is a list of stations, with no trains. Open the timetable that goes with it, and "
            "give this file as its station list (on the command line: --read stations=FILE)."
        )
    fullest = max(found, key=lambda f: sum(map(any, f.sheet.rows)), default=None)
    if (
        fullest is None
        or isinstance(fullest.outcome, SheetContents)
        or not any(map(any, fullest.sheet.rows))
    ):
        raise InputError("The file is empty.")
    raise InputError(str(fullest.outcome))


def _read_chosen(
    found: Sequence[SheetOutcome], options: ReadOptions
) -> tuple[list[SheetContents], list[str]]:
    timetables = [sheet for sheet in found if sheet.layout]
    spell_alike(sheet.outcome for sheet in timetables if isinstance(sheet.outcome, SheetContents))
    for sheet in timetables:
        if isinstance(sheet.outcome, SheetContents):
            usual = days_in(sheet.sheet.name, sheet.outcome.stations)
            for run in sheet.runs:
                run.days = run.days or usual
    chosen, notes = timetables, []
    if timetables[0].sheet.name:
        wanted, reasons = joining.sheets_to_read(timetables)
        values = {sheet.sheet.name: sheet.sheet.name for sheet in timetables}
        names = options.choose_many("sheets", "Sheets", values, [s.sheet.name for s in wanted])
        chosen = [sheet for sheet in timetables if sheet.sheet.name in names]
        notes = [
            f"Left out the sheet {quoted(sheet.sheet.name)}: {reasons[sheet]}."
            for sheet in timetables
            if sheet not in chosen and sheet in reasons
        ]
        if unchosen := [quoted(sheet.sheet.name) for sheet in wanted if sheet not in chosen]:
            notes.append(f"Sheets that were not chosen: {some_of(unchosen)}.")
        if not chosen:
            raise InputError(f"No sheet is chosen. Set 'sheets' to any of: {some_of(values)}.")
    readings = []
    for sheet in chosen:
        if isinstance(sheet.outcome, InputError):
            way_on = " To leave this sheet out, set 'sheets'." * (len(chosen) > 1)
            raise InputError(f"{sheet.outcome}{way_on}")
        readings.append(sheet.outcome)
        notes += sheet.outcome.notes
    return readings, notes


def _station_list(sheets: Sequence[Sheet], options: ReadOptions, notes: list[str]) -> PlaceLists:
    path = options.choose_file("stations", "Station list")
    if path is None:
        return read_lists(sheets)
    with errors_under(path):
        source = Source.open(path)
        # The choices are about the timetable's file, not this one.
        own, own_notes = _open(source, ReadOptions(progress=options.progress), "The station list")
        listed = read_lists(own)
        if not listed.stations and not listed.sections:
            raise InputError(f"No stations were found. {station_list.ADVICE}")
    notes += own_notes
    return listed


def _raw_runs(runs: Sequence[TableRun]) -> Iterator[RawRun]:
    for run, run_id in zip(runs, told_apart(run.label or run.name for run in runs), strict=True):
        known = run.category.lower().replace(" ", "-")
        usual = known in ("freight", "regional", "intercity", "light-engine")
        category = known if usual else run.category or None
        yield RawRun(id=run_id, name=run.name, calls=tuple(run.calls), category=category)
