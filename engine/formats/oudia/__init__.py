"""Reading the diagram files of OuDia and OuDiaSecond."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.oudia.reader import read, recognises

FORMATS = (Format(name="OuDia", extensions=(".oud", ".oud2"), recognises=recognises, read=read),)
