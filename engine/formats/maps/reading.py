"""Telling a map's format by its content, and unpacking it."""

import gzip
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from trainpath.engine.formats import limits
from trainpath.engine.formats.maps.drawing import Drawing
from trainpath.engine.formats.maps.geojson import read_geojson
from trainpath.engine.formats.options import ReadOptions
from trainpath.engine.formats.source import Source, errors_under
from trainpath.engine.model import InputError

MEMBER_KEY = "map-file"
_IN_ARCHIVES = ".geojson", ".json", ".geojsonl", ".geojsons", ".osm", ".pbf"
_WHAT_IS_READ = "A map is an OpenStreetMap extract (.osm.pbf or .osm) or GeoJSON, zipped or not."
_UNPACKING_FAULTS = zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError


def read_map(path: Path, options: ReadOptions) -> Drawing:
    """Read a map of any known kind, packed or not."""
    with errors_under(path):
        source = Source.open(path)
        try:
            if source.head.startswith(b"PK"):
                return _read_zip(path, options)
            if source.head.startswith(b"\x1f\x8b"):
                return _read_gzip(path, options)
        except _UNPACKING_FAULTS as error:
            raise InputError(f"The archive cannot be unpacked: {error}.") from None
        return _read_plain(source, options)


def _read_plain(source: Source, options: ReadOptions) -> Drawing:
    if b"OSMHeader" in source.head[:32]:
        return _read_osm(source.path, "pbf", options)
    if source.head.startswith(b"BZh"):
        return _read_osm(source.path, "osm.bz2", options)
    if source.opening.startswith("<") and "<osm" in source.opening:
        return _read_osm(source.path, "osm", options)
    if source.opening.startswith(("{", "[")):
        return read_geojson(source.read(), options)
    raise InputError(f"It is {'a folder' if source.is_folder else 'no map'}. {_WHAT_IS_READ}")


def _read_gzip(path: Path, options: ReadOptions) -> Drawing:
    with gzip.open(path) as file:
        head = file.read(4096)
        if b"<osm" in head:
            return _read_osm(path, "osm.gz", options)
        data = head + file.read(limits.FILE_BYTES)
    limits.require_at_most(len(data), limits.FILE_BYTES, "bytes")
    return read_geojson(data, options)


def _read_zip(path: Path, options: ReadOptions) -> Drawing:
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        members = {
            member.filename: member
            for member in sorted(archive.infolist(), key=lambda member: -member.file_size)
            if member.filename.lower().endswith(_IN_ARCHIVES)
            and not PurePosixPath(member.filename).name.startswith(".")
        }
        if not members:
            shapes = any(name.lower().endswith(".shp") for name in archive.namelist())
            holds = "a shapefile; convert that to GeoJSON" if shapes else "no map"
            raise InputError(f"The archive holds {holds}. {_WHAT_IS_READ}")
        name = next(iter(members))
        if len(members) > 1:
            name = options.choose(
                MEMBER_KEY, "The map in the archive", {m: m for m in members}, name
            )
        if members[name].flag_bits & 1:
            raise InputError("The archive needs a password. Unpack it first.")
        limits.require_at_most(members[name].file_size, limits.UNPACKED_BYTES, "bytes")
        options.progress("Unpacking the map")
        unpacked = Path(folder, "map")
        with archive.open(name) as packed, unpacked.open("wb") as file:
            shutil.copyfileobj(packed, file)
        return _read_plain(Source.open(unpacked), options)


def _read_osm(path: Path, encoding: str, options: ReadOptions) -> Drawing:
    from trainpath.engine.formats.maps.osm import read_osm

    return read_osm(path, encoding, options.progress)
