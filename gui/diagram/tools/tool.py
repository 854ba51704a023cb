"""What every mouse tool can do. A drag that a tool does not take pans the view."""

from PySide6.QtCore import Qt

from trainpath.gui.diagram.scene import Frame, Pointer
from trainpath.gui.widgets.canvas import Canvas


class Tool:
    hint = ""
    cursor = Qt.CursorShape.ArrowCursor
    pointer: Pointer | None = None
    modifiers = Qt.KeyboardModifier.NoModifier  # kept up to date during a drag

    @property
    def rigid(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)

    @property
    def copying(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ControlModifier)

    def hover(self, frame: Frame, x: float, y: float) -> Pointer | None:
        """What to show while no button is down."""
        return None

    def press(self, frame: Frame, x: float, y: float) -> bool:
        """Whether the tool takes the drag that starts here."""
        return False

    def drag(self, frame: Frame, x: float, y: float) -> None:
        """The pointer has moved during the tool's drag."""

    def release(self) -> None:
        """The drag has been carried through; `cancel` follows to tidy up."""

    def cancel(self) -> None:
        """The drag is over, however it ended."""

    def click(self, frame: Frame, x: float, y: float) -> None:
        """A press that the tool did not take was released on the spot."""

    def double_click(self, frame: Frame, x: float, y: float) -> bool:
        """Whether the tool takes it; otherwise it counts as another press."""
        return False

    def paint(self, canvas: Canvas, frame: Frame) -> None:
        """Over the trains, at every repaint: for handles and the like."""
