"""Where a feed's tables lie: in a folder or a zip, perhaps in a subfolder or a zip inside it."""

import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO

from trainpath.engine.formats import limits
from trainpath.engine.model import InputError

MOST_FEEDS = 50
# Tables pack to about a tenth of their size. Far more is a file made to unpack without end.
_MOST_PACKING = 200
_HARMLESS_BYTES = 4_000_000
_CORE = frozenset(("stop_times.txt", "trips.txt", "routes.txt"))
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def sizes(self) -> dict[str, int]:
        paths = (*self._path.glob("*.[tT][xX][tT]"), *self._path.glob("*/*.[tT][xX][tT]"))
        return {
            path.relative_to(self._path).as_posix(): path.stat().st_size
            for path in sorted(paths)
            if path.is_file()
        }

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        with (self._path / name).open("rb") as file:
            yield file


class Zip:
    def __init__(self, content: Path | bytes) -> None:
        self._content = content

    @cached_property
    def sizes(self) -> dict[str, int]:
        with self._archive() as archive:
            return {member.filename: member.file_size for member in archive.infolist()}

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        with self._archive() as archive:
            self._require_harmless(archive.getinfo(name))
            try:
                with _opened(archive, name) as file:
                    yield file
            except _ZIP_FAULTS as error:
                raise InputError(f"{name} cannot be unpacked: {error}.") from None

    def _archive(self) -> zipfile.ZipFile:
        content = self._content
        try:
            return zipfile.ZipFile(io.BytesIO(content) if isinstance(content, bytes) else content)
        except (*_ZIP_FAULTS, ValueError):
            raise InputError("The zip file is damaged or was not downloaded in full.") from None

    def _require_harmless(self, member: zipfile.ZipInfo) -> None:
        if member.flag_bits & 1:
            raise InputError("The zip file needs a password. Unpack it and open the folder.")
        # Of other methods, zipfile unpacks a block whole, whatever size the file declares.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"{member.filename} is packed by an unusual method. "
                "Unpack the zip file and open the folder."
            )
        content = self._content
        whole = len(content) if isinstance(content, bytes) else content.stat().st_size
        packed = min(whole, member.compress_size)
        if member.file_size > max(_HARMLESS_BYTES, _MOST_PACKING * packed):
            raise InputError(
                f"{member.filename} would unpack from {packed:,} bytes to {member.file_size:,}, "
                "which no timetable does. If the file is sound, unpack it and open the folder."
            )


def _opened(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except (ValueError, OverflowError) as error:
        raise zipfile.BadZipFile(error) from None


@dataclass(frozen=True)
class FeedLocation:
    """Of one feed: a folder in the store, or a zip there."""

    store: Folder | Zip
    name: str
    packed: bool = False

    def tables(self) -> tuple[Folder | Zip, dict[str, str]]:
        """Their store, and each one's name there."""
        if not self.packed:
            return self.store, _folders(self.store)[self.name]
        limits.require_at_most(self.store.sizes[self.name], limits.FILE_BYTES, "bytes in a zip")
        with self.store.open(self.name) as file:
            inner = Zip(file.read(self.store.sizes[self.name]))
        if folders := _folders(inner):
            return inner, next(iter(folders.values()))
        raise InputError(
            f"It is not a GTFS feed: neither it nor {self.name} in it holds a stop_times.txt. "
            "Zip files deeper inside are not opened."
        )


def find_feeds(path: Path) -> dict[str, FeedLocation]:
    """Find the feeds in a folder or a zip file, by name."""
    store = Folder(path) if path.is_dir() else Zip(path)
    places = {name: FeedLocation(store, name) for name in _folders(store)} or {
        name: FeedLocation(store, name, packed=True)
        for name in store.sizes
        if name.lower().endswith(".zip") and not name.startswith("__MACOSX")
    }
    if not places:
        raise InputError("It is not a GTFS feed: it holds no stop_times.txt.")
    limits.require_at_most(len(places), MOST_FEEDS, "feeds")
    return places


def _folders(store: Folder | Zip) -> dict[str, dict[str, str]]:
    """The topmost folders that hold a feed, each with its tables."""
    found: dict[PurePosixPath, dict[str, str]] = defaultdict(dict)
    for name in store.sizes:
        path = PurePosixPath(name.replace("\\", "/"))
        found[path.parent][path.name.lower()] = name
    feeds = sorted(folder for folder, tables in found.items() if not _CORE.isdisjoint(tables))
    depth = min((len(folder.parts) for folder in feeds), default=0)
    return {str(folder): found[folder] for folder in feeds if len(folder.parts) == depth}
