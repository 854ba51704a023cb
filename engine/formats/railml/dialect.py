"""What our own files say in ordinary railML fields, so that they need no extension schema."""

import datetime
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from trainpath.engine.formats.markup import Element
from trainpath.engine.model.clock import TIME_LIMIT_S

SOURCE = "trainpath"  # in dc:source
ESTIMATED = "estimated"  # in an ocpTT's remarks
EXTRA_STOP = "extra stop"  # as a stop's purpose


class Coverage(NamedTuple):
    """A dated timetable holds one service day in full, and its neighbours only in part."""

    date: datetime.date
    known_s: tuple[int, int] | None

    def texts(self) -> list[str]:
        """For dc:coverage: the date, then the known span as an ISO 8601 interval."""
        midnight = datetime.datetime.combine(self.date, datetime.time())
        ends = [(midnight + datetime.timedelta(seconds=s)).isoformat() for s in self.known_s or ()]
        return [self.date.isoformat(), *(["/".join(ends)] if ends else [])]


def is_ours(root: Element) -> bool:
    """Whether trainpath wrote the file."""
    return root.first("metadata", "source").text == SOURCE


def coverage_of(root: Element) -> Coverage | None:
    """The service day and the known span, if it is a dated file of ours."""
    found = root.all("metadata", "coverage")
    if not found or not is_ours(root):
        return None
    with suppress(ValueError, TypeError):
        midnight = datetime.datetime.fromisoformat(found[0].text)
        if len(found) == 1:
            return Coverage(midnight.date(), None)
        ends = map(datetime.datetime.fromisoformat, found[1].text.split("/"))
        from_s, until_s = (int((end - midnight).total_seconds()) for end in ends)
        if -TIME_LIMIT_S <= from_s <= until_s <= TIME_LIMIT_S:
            return Coverage(midnight.date(), (from_s, until_s))
    raise found[0].fault("it is not a date, followed by a span of time around it.")


def ids_of(elements: Sequence[Element], ours: bool) -> dict[str, str]:
    """For each XML id, the id in the timetable. Ours, which may be any text, is in `code`."""
    ids: dict[str, str] = {}
    for element in elements:
        if (key := element.required("id")) in ids:
            raise element.fault("another one has the same id.")
        ids[key] = element.get("code") or key
    return ids if ours and len(set(ids.values())) == len(ids) else {key: key for key in ids}
