"""Reading the periodic timetables that the Netzgrafik-Editor exports as JSON."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.netzgrafik.reader import read, recognises

FORMATS = (
    Format(name="Netzgrafik-Editor", extensions=(".json",), recognises=recognises, read=read),
)
