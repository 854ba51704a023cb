"""Starting Qt so that a missing screen or library is an error message and not an abort."""

import ctypes
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from trainpath.engine.model import InputError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_ADVICE = "Everything but the window works from the command line: see `trainpath --help`."
_HAS_OWN_SCREEN = sys.platform in ("win32", "darwin")


def application(*, needs_screen: bool) -> "QApplication":
    """Start Qt, or find it running. Without `needs_screen` it only has to draw into files."""
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise InputError(f"{_lacking(error)} {_ADVICE if needs_screen else ''}".strip()) from None

    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if _HAS_OWN_SCREEN:
        app = QApplication(["trainpath"])
    elif not needs_screen:
        app = QApplication(["trainpath", "-platform", "offscreen"])
    else:
        wanted = _platforms()
        # Qt aborts if no platform starts, so one that always does goes last.
        handler = qInstallMessageHandler(lambda *_: None)
        try:
            app = QApplication(["trainpath", "-platform", f"{wanted};minimal"])
        finally:
            qInstallMessageHandler(handler)
        if app.platformName() == "minimal":
            app.shutdown()
            raise InputError(f"{_why_not(wanted)} {_ADVICE}")
    app.setApplicationName("trainpath")
    app.setStyle("Fusion")
    return app


def _platforms() -> str:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen
    offered = (("WAYLAND_DISPLAY", "wayland"), ("DISPLAY", "xcb"))
    if platforms := ";".join(name for variable, name in offered if os.environ.get(variable)):
        return platforms
    raise InputError(f"There is no screen to open the window on. {_ADVICE}")


def _why_not(platforms: str) -> str:
    from PySide6.QtCore import QLibraryInfo

    if "xcb" not in platforms:
        return f"There is no screen that Qt's platform '{platforms}' can open."
    plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
    try:
        ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
    except OSError as error:
        return _lacking(error)
    return f"There is no screen: the display '{os.environ.get('DISPLAY', '')}' cannot be opened."


def _lacking(error: Exception) -> str:
    return (
        f"Qt lacks a system library ({error}). On Debian or Ubuntu, `sudo apt-get install libegl1 "
        "libgl1 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
        "libxcb-keysyms1 libxcb-shape0` installs the usual ones."
    )
