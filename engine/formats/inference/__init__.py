"""Inferring a whole timetable from what a file states, whatever the format.

A reader fills a `RawTimetable`. `infer` adds the least infrastructure that lets its trains run.
"""

from trainpath.engine.formats.inference.pipeline import infer
from trainpath.engine.formats.inference.raw import (
    RawCall,
    RawCategory,
    RawLink,
    RawRun,
    RawSection,
    RawStation,
    RawTimetable,
)

__all__ = [
    "RawCall",
    "RawCategory",
    "RawLink",
    "RawRun",
    "RawSection",
    "RawStation",
    "RawTimetable",
    "infer",
]
