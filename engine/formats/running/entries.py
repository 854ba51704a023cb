"""A YAML or JSON file as entries that know their place, so that a message can name it."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from trainpath.engine.formats import limits
from trainpath.engine.formats.source import Source
from trainpath.engine.formats.text import decode_text
from trainpath.engine.formats.wording import quoted
from trainpath.engine.model import InputError

_MOST_BYTES = 50_000_000
_DEEPEST = 50


@dataclass(frozen=True, slots=True)
class Entry:
    """A value of the file. One that is missing or null is false."""

    value: object
    place: str = ""

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> "Entry":
        if not isinstance(self.value, dict):
            raise self.wanted("a set of keys with values")
        return Entry(self.value.get(key), f"{self.place}, {key}" if self.place else key)

    def rows(self, noun: str = "row") -> list["Entry"]:
        if not isinstance(self.value, list) or not self.value:
            raise self.wanted("a list that is not empty")
        return [Entry(row, f"{self.place}, {noun} {k}") for k, row in enumerate(self.value, 1)]

    def cells(self, *names: str) -> list["Entry"]:
        """A row with just these columns."""
        if not isinstance(self.value, list) or len(self.value) != len(names):
            raise self.wanted(f"a row of {len(names)} values ({', '.join(names)})")
        pairs = zip(self.value, names, strict=True)
        return [Entry(value, f"{self.place}, {name}") for value, name in pairs]

    def text(self) -> str:
        if not isinstance(self.value, str | int | float) or not str(self.value).strip():
            raise self.wanted("text")
        return str(self.value).strip().encode(errors="replace").decode()

    def number(self, low: float = -1e9, high: float = 1e9, unless: float | None = None) -> float:
        """A number within a range; `unless` stands in for a missing one."""
        if self.value is None and unless is not None:
            return unless
        try:
            number = math.nan if isinstance(self.value, bool) else float(self.value)  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if not math.isfinite(number):
            raise self.wanted("a number")
        if not low <= number <= high:
            raise self.fault(f"it must be from {low:g} to {high:g}, not {number:g}")
        return number

    def one_of(self, options: Mapping[str, float]) -> float:
        """What the text stands for, such as a unit's factor."""
        if (text := self.text().replace(" ", "")) not in options:
            raise self.wanted(" or ".join(options))
        return options[text]

    def wanted(self, what: str) -> InputError:
        if self.value is None:
            return self.fault(f"it is missing, and must be {what}")
        if isinstance(self.value, list):
            found = f"a list of {len(self.value)}"
        else:
            found = "a set of keys" if isinstance(self.value, dict) else quoted(str(self.value))
        return self.fault(f"it must be {what}, not {found}")

    def fault(self, cause: str) -> InputError:
        return InputError(f"At {self.place}: {cause}.")


def read_entries(path: Path) -> Entry:
    """Read a YAML or JSON file. For one that has no keys at the top, each key is missing."""
    source = Source.open(path)
    if source.is_folder:
        raise InputError("It is a folder, not a file.")
    limits.require_at_most(path.stat().st_size, _MOST_BYTES, "bytes")
    # Text that was copied from a web page has spaces that do not break.
    text = decode_text(source.read()).text.replace("\u00a0", " ")
    body = _from_json(text) if text.lstrip().startswith(("{", "/")) else _from_yaml(text)
    return Entry(body if isinstance(body, dict) else {})


def _once_each(pairs: list[tuple[Any, Any]], where: str = "") -> dict[Any, Any]:
    found: dict[Any, Any] = {}
    for key, value in pairs:
        if key in found and key != "$comment":
            raise InputError(f"The key {quoted(str(key))} is given twice{where}.")
        found[key] = value
    return found


def _from_json(text: str) -> object:
    try:
        return json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"The JSON is damaged at {place}: {error.msg}.") from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("It is not readable JSON, or is nested too deeply.") from None


def _from_yaml(text: str) -> object:
    import yaml

    try:
        # The C parser has no limit of its own, and would overflow the stack.
        depth = 0
        for event in yaml.parse(text, _loader()):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > _DEEPEST:
                raise InputError("The YAML is nested too deeply.")
        return yaml.load(text, _loader())
    except yaml.MarkedYAMLError as error:
        number = error.problem_mark.line if error.problem_mark else 0
        line = "".join(text.splitlines()[number : number + 1])
        tabbed = line.lstrip(" ").startswith("\t")
        cause = "it is indented with a tab, and needs spaces" if tabbed else error.problem
        place = f"line {number + 1}, {quoted(line.strip())}"
        raise InputError(f"The YAML is damaged at {place}: {cause}.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, KeyError, AttributeError, RecursionError):
        raise InputError("It is neither YAML nor JSON.") from None


@cache
def _loader() -> Any:
    """PyYAML's safe loader, leaving numbers as text.

    The files are YAML 1.2. PyYAML knows only 1.1, in which 010 is 8, NO is false and 1e3 is text.
    """
    import yaml

    safe: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    resolvers = {
        first: [each for each in found if each[0].endswith(":null")]
        for first, found in safe.yaml_implicit_resolvers.items()
    }

    def mapping(loader: Any, node: Any, deep: bool = False) -> dict[Any, Any]:
        where = f" in the block at line {node.start_mark.line + 1}"
        own = _once_each([(str(k), v) for k, v in loader.construct_pairs(node, True)], where)
        merged = own.pop("<<", None)
        return merged | own if isinstance(merged, dict) else own

    return type(
        "Loader", (safe,), {"yaml_implicit_resolvers": resolvers, "construct_mapping": mapping}
    )
