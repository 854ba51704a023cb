"""railML 2."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
