"""Reading the diagram files of qETRC, pyETRC and ETRC."""

from trainpath.engine.formats.format import Format
from trainpath.engine.formats.qetrc.reader import read, recognises

FORMATS = (
    Format(name="qETRC", extensions=(".pyetgr", ".json", ".trc"), recognises=recognises, read=read),
)
