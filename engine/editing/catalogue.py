"""Adding, changing and removing rolling stock and categories. An id is also the name."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from trainpath.engine.editing.confirming import corrected
from trainpath.engine.editing.infrastructure_requests import with_requests
from trainpath.engine.editing.infrastructure_runs import with_proofs_revised
from trainpath.engine.model import (
    Category,
    InputError,
    Request,
    RollingStock,
    Section,
    Timetable,
    find_category,
)
from trainpath.engine.model.names import find_stock, listed

_MOST_NAMED = 4


def checked_name(what: str, name: str, taken: Iterable[str]) -> str:
    """A typed name, tidied. One that is empty or taken is refused."""
    name = " ".join(name.split())
    if not name:
        raise InputError(f"The {what} needs a name.")
    if name in taken:
        raise InputError(f"The {what} '{name}' exists already. Choose another name.")
    return name


def refuse_if_used(what: str, users: Sequence[str]) -> None:
    """Refuse to remove something that is in use, naming who uses it."""
    if users := list(dict.fromkeys(users)):
        raise InputError(f"{what} cannot be removed: it is used by {listed(users, _MOST_NAMED)}.")


def add_stock(timetable: Timetable, like: RollingStock, name: str) -> Timetable:
    """Add a copy of some rolling stock under a new name."""
    stock = replace(like, id=checked_name("rolling stock", name, timetable.stock_by_id))
    return replace(timetable, stock=(*timetable.stock, stock))


def change_stock(timetable: Timetable, changes: Mapping[str, RollingStock]) -> Timetable:
    """Replace the stock with these ids. Whatever uses it follows a new name."""
    names = _new_names("rolling stock", timetable.stock_by_id, changes)
    after = replace(
        timetable,
        stock=tuple(corrected(s, changes[s.id]) if s.id in changes else s for s in timetable.stock),
    )
    if names:
        categories = tuple(replace(c, stock=names.get(c.stock, c.stock)) for c in after.categories)
        trains = (replace(t, stock=names[t.stock]) for t in after.trains if t.stock in names)
        after = replace(after.with_trains(trains), categories=categories)

        def following(request: Request) -> Request:
            meant = _stock_of(timetable, request)
            return replace(request, stock=names.get(meant, meant)) if meant else request

        after = with_requests(after, following, following)
    return with_proofs_revised(timetable, after)


def remove_stock(timetable: Timetable, stock: str) -> Timetable:
    """Remove rolling stock that no category, train or request uses."""
    users = [f"category {c.id}" for c in timetable.categories if c.stock == stock]
    users += (f"train {train.name}" for train in timetable.trains if train.stock == stock)
    users += (
        _called(asked) for asked in timetable.requests if _stock_of(timetable, asked) == stock
    )
    refuse_if_used(f"The rolling stock {stock}", users)
    return replace(timetable, stock=tuple(s for s in timetable.stock if s.id != stock))


def add_category(timetable: Timetable, like: Category, name: str) -> Timetable:
    """Add a copy of a category under a new name."""
    category = replace(like, id=checked_name("category", name, timetable.category_by_id))
    _require_stock(timetable, category)
    after = replace(timetable, categories=(*timetable.categories, category))
    return _with_requests_following(timetable, after, {})


def change_categories(timetable: Timetable, changes: Mapping[str, Category]) -> Timetable:
    """Replace the categories with these ids. Whatever uses one follows a new name."""
    names = _new_names("category", timetable.category_by_id, changes)
    for category in changes.values():
        _require_stock(timetable, category)
    after = replace(
        timetable,
        categories=tuple(
            corrected(c, changes[c.id]) if c.id in changes else c for c in timetable.categories
        ),
    )
    if names:
        after = _with_requests_following(timetable, _renamed(after, names), names)
    return with_proofs_revised(timetable, after)


def remove_category(timetable: Timetable, category: str) -> Timetable:
    """Remove a category that nothing uses, with its headways, bans and thresholds."""
    users = [f"train {train.name}" for train in timetable.trains if train.category == category]
    asked = (*timetable.requests, *(train.request for train in timetable.trains if train.request))
    users += (_called(request) for request in asked if _category_of(timetable, request) == category)
    refuse_if_used(f"The category {category}", users)
    categories = tuple(c for c in timetable.categories if c.id != category)
    if not categories:
        raise InputError(f"The category {category} cannot be removed: it is the last one.")
    sections = tuple(
        replace(
            s,
            pair_headways=tuple(
                pair for pair in s.pair_headways if category not in (pair.leader, pair.follower)
            ),
            closed_to=tuple(each for each in s.closed_to if each != category),
        )
        for s in timetable.network.sections
    )
    thresholds = tuple(t for t in timetable.criteria.thresholds if t.category != category)
    return replace(
        timetable,
        categories=categories,
        network=replace(timetable.network, sections=sections),
        criteria=replace(timetable.criteria, thresholds=thresholds),
    )


def _new_names(
    what: str, ids: Iterable[str], changes: Mapping[str, RollingStock | Category]
) -> dict[str, str]:
    every = {old: changes[old].id if old in changes else old for old in ids}
    for old in changes.keys() - every.keys():
        raise InputError(f"There is no {what} '{old}'.")
    names = {old: new for old, new in every.items() if old != new}
    for old, new in names.items():
        checked_name(what, new, (name for other, name in every.items() if other != old))
    return names


def _require_stock(timetable: Timetable, category: Category) -> None:
    if category.stock not in timetable.stock_by_id:
        raise InputError(f"Category {category.id}: there is no stock '{category.stock}'.")


def _renamed(timetable: Timetable, names: Mapping[str, str]) -> Timetable:
    def with_pairs(section: Section) -> Section:
        pairs = (
            replace(
                p, leader=names.get(p.leader, p.leader), follower=names.get(p.follower, p.follower)
            )
            for p in section.pair_headways
        )
        closed_to = tuple(names.get(each, each) for each in section.closed_to)
        return replace(section, pair_headways=tuple(pairs), closed_to=closed_to)

    network, criteria = timetable.network, timetable.criteria
    thresholds = tuple(
        replace(t, category=names.get(t.category, t.category)) if t.category else t
        for t in criteria.thresholds
    )
    trains = (
        replace(t, category=names[t.category]) for t in timetable.trains if t.category in names
    )
    return replace(
        timetable.with_trains(trains),
        network=replace(network, sections=tuple(map(with_pairs, network.sections))),
        criteria=replace(criteria, thresholds=thresholds),
    )


def _called(request: Request) -> str:
    return f"the request {request.name or f'from {request.origin}'}"


def _stock_of(timetable: Timetable, request: Request) -> str | None:
    with suppress(InputError):
        return find_stock(timetable, request.stock).id if isinstance(request.stock, str) else None
    return None


def _category_of(timetable: Timetable, request: Request) -> str | None:
    with suppress(InputError):
        return find_category(timetable, request.category).id
    return None


def _with_requests_following(
    before: Timetable, after: Timetable, names: Mapping[str, str]
) -> Timetable:
    """A request may give only the start of a name, which can come to mean another category."""

    def following(request: Request) -> Request:
        meant = _category_of(before, request)
        return replace(request, category=names.get(meant, meant)) if meant else request

    return with_requests(after, following, following)
