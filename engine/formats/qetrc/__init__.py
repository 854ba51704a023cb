"""qETRC and pyETRC."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
