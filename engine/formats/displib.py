"""Problems and solutions of DISPLIB, the public dispatching benchmark, as of 2025-09-17."""

import json
import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from trainpath.engine.formats.atomic import write_atomically
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.formats.text import decode_text
from trainpath.engine.model import InputError
from trainpath.engine.model.operations import DelayCost, Event, Hold, Operation, Trains

Whole = Annotated[int, Field(ge=0)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Resource(_Strict):
    resource: str
    release_time: Whole = 0


class _Operation(_Strict):
    min_duration: Whole = 0
    start_lb: Whole = 0
    start_ub: Whole | None = None
    resources: list[_Resource] = []
    successors: list[Whole]


class _Term(_Strict):
    type: Literal["op_delay"]
    train: Whole
    operation: Whole
    threshold: Whole = 0
    coeff: Whole = 0
    increment: Whole = 0


class _Problem(_Strict):
    trains: list[Annotated[list[_Operation], Field(min_length=1)]]
    objective: list[_Term]


class _Event(_Strict):
    time: Whole
    train: Whole
    operation: Whole


class _Solution(_Strict):
    objective_value: Whole | None = None
    events: list[_Event]


Model = TypeVar("Model", bound=_Strict)


def load_problem(path: str | os.PathLike[str]) -> Trains:
    """Read a dispatching problem: each train's operations, with their costs."""
    with errors_under(path):
        problem = _parse(_Problem, path, "problem")
        costs: dict[tuple[int, int], list[DelayCost]] = defaultdict(list)
        for k, term in enumerate(problem.objective):
            if term.train >= len(problem.trains) or term.operation >= len(
                problem.trains[term.train]
            ):
                raise InputError(f"objective[{k}] names an operation that does not exist.")
            costs[term.train, term.operation].append(
                DelayCost(term.threshold, term.coeff, term.increment)
            )
        for train, operations in enumerate(problem.trains):
            _require_one_way_through(train, operations)
    return tuple(
        tuple(
            Operation(
                least_s=operation.min_duration,
                earliest_s=operation.start_lb,
                latest_s=operation.start_ub,
                holds=tuple(Hold(item.resource, item.release_time) for item in operation.resources),
                successors=tuple(operation.successors),
                costs=tuple(costs.get((train, k), ())),
            )
            for k, operation in enumerate(operations)
        )
        for train, operations in enumerate(problem.trains)
    )


def load_solution(path: str | os.PathLike[str]) -> tuple[Event, ...]:
    """Read a solution's events. Its stated objective value is not trusted, and is left out."""
    with errors_under(path):
        return tuple(
            Event(e.time, e.train, e.operation) for e in _parse(_Solution, path, "solution").events
        )


def save_solution(events: Sequence[Event], objective: int, path: str | os.PathLike[str]) -> None:
    """Write a solution as the benchmark's verifier reads it, one event a line."""
    rows = (
        json.dumps({"time": e.time_s, "train": e.train, "operation": e.operation}) for e in events
    )
    text = f'{{"objective_value": {objective}, "events": [\n' + ",\n".join(rows) + "\n]}\n"
    write_atomically(Path(path), text.encode())


def _require_one_way_through(train: int, operations: list[_Operation]) -> None:
    reached = {successor for operation in operations for successor in operation.successors}
    for k, operation in enumerate(operations):
        place = f"trains[{train}][{k}]"
        if any(not k < successor < len(operations) for successor in operation.successors):
            raise InputError(f"{place}: a successor must be a later operation of the same train.")
        if k and k not in reached:
            raise InputError(
                f"{place}: no operation leads to it, and only the first may be an entry."
            )
        if not operation.successors and k < len(operations) - 1:
            raise InputError(f"{place}: it has no successor, and only the last may be an exit.")


def _parse(model: type[Model], path: str | os.PathLike[str], what: str) -> Model:
    try:
        return model.model_validate_json(decode_text(Source.open(Path(path)).read()).text)
    except ValidationError as error:
        first = error.errors()[0]
        place = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"])
        cause = f"{place.lstrip('.')}: {first['msg']}" if place else first["msg"]
        raise InputError(f"It is not a DISPLIB {what}. {cause}.") from None
