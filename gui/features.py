"""The features that plug into the window, in the order of their menu entries and grips."""

from trainpath.gui.capacity.feature import Capacity
from trainpath.gui.comparing.feature import Comparing
from trainpath.gui.editing.feature import Editing
from trainpath.gui.feature import Feature
from trainpath.gui.finding.feature import Finding
from trainpath.gui.paper.feature import Paper
from trainpath.gui.tracks.feature import Tracks

FEATURES: tuple[type[Feature], ...] = (Finding, Editing, Tracks, Capacity, Comparing, Paper)
