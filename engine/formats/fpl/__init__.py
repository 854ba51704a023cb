"""jTrainGraph and FPLedit."""

from trainpath.engine.formats.format import Format

FORMATS: tuple[Format, ...] = ()
