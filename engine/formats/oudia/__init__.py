"""OuDia and OuDiaSecond."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
