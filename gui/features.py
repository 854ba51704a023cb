"""The features that plug into the window, in the order of their menu entries and grips."""

from trainpath.gui.capacity.feature import Capacity
from trainpath.gui.comparing.feature import Comparing
from trainpath.gui.desktop import Desktop
from trainpath.gui.driving.feature import Driving
from trainpath.gui.editing.feature import Editing
from trainpath.gui.editing.tables.feature import TablesFeature
from trainpath.gui.feature import Feature
from trainpath.gui.finding.feature import Finding
from trainpath.gui.flow.feature import FreightFlow
from trainpath.gui.maps.feature import Maps
from trainpath.gui.paper.feature import Paper
from trainpath.gui.simulating.feature import Simulating
from trainpath.gui.stability.feature import AdviceStability
from trainpath.gui.tracks.feature import Tracks
from trainpath.gui.training.feature import Training
from trainpath.gui.transfers.feature import Transfers

FEATURES: tuple[type[Feature], ...] = (
    Desktop,
    Finding,
    Editing,
    TablesFeature,
    Maps,
    Tracks,
    Driving,
    Capacity,
    Comparing,
    FreightFlow,
    Transfers,
    Simulating,
    AdviceStability,
    Paper,
    Training,
)
