"""The options that say where a study runs."""

from typing import Annotated

from trainpath.cli.running import option

Workers = Annotated[
    int | None, option("--workers", "N", "How many processes; by default, one for each core.")
]
Scheduler = Annotated[
    str | None, option("--scheduler", "ADDRESS", "Run on the Dask cluster of this scheduler.")
]
