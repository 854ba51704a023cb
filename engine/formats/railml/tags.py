"""Writing XML in which no text can become markup."""

import re
from collections.abc import Iterable

Value = str | float | bool | None

# XML 1.0 has no way to write these at all.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {
        "&": "&amp;",
        "<": "&lt;",
        ">": "&gt;",
        '"': "&quot;",
        "\t": "&#9;",
        "\n": "&#10;",
        "\r": "&#13;",
    }
)


def tag(name: str, /, *children: str, **attributes: Value) -> str:
    """Write an element. Children are other tags, or empty. An attribute of None is left out."""
    start = name + "".join(
        f' {key}="{_text(value)}"' for key, value in attributes.items() if value is not None
    )
    inner = "".join(children)
    if not inner:
        return f"<{start}/>\n"
    indented = inner[:-1].replace("\n", "\n  ")
    return f"<{start}>\n  {indented}\n</{name}>\n"


def group(name: str, children: Iterable[str]) -> str:
    """Write a list, or nothing if it is empty, as the schema allows few empty ones."""
    inner = "".join(children)
    return tag(name, inner) if inner else ""


def text_tag(name: str, text: str) -> str:
    """Write an element that holds only text."""
    return f"<{name}>{_text(text)}</{name}>\n"


def _text(value: Value) -> str:
    if isinstance(value, str):
        return _FORBIDDEN.sub("\ufffd", value).translate(_ESCAPES)
    if isinstance(value, bool):
        return str(value).lower()
    # The schema's decimals have no exponent.
    return f"{value:.6f}".rstrip("0").rstrip(".")
