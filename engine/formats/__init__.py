"""Reading and writing timetable files."""

from trainpath.engine.formats.registry import (
    default_date,
    load,
    require_writable,
    sample_names,
    save,
    service_dates,
)

__all__ = ["default_date", "load", "require_writable", "sample_names", "save", "service_dates"]
