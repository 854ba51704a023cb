"""Reading the timetable files of jTrainGraph and FPLedit."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.fpl.reader import read, recognises

FORMATS = (Format(name="jTrainGraph", extensions=(".fpl",), recognises=recognises, read=read),)
