"""The Netzgrafik-Editor's JSON."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
