"""Runs made on a Dask cluster. Its scheduler gives a lost worker's runs to the others."""

import asyncio
import logging
import pickle
import re
import threading
import time
import uuid
from concurrent.futures import CancelledError
from typing import Any

from trainpath.engine.model import InputError
from trainpath.engine.simulation.studies_task import WAIT_S, Batches, Task, code_version, encoded

_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?(\[[\w:.%]+\]|[\w.-]+):[0-9]{1,5}")
_CONNECT_S = 5.0
_WITHOUT_WORKERS_S = 30.0
_BATCHES = 200  # a batch costs the scheduler some milliseconds, as much as a short run
_LARGEST_BATCH = 20
_started = threading.local()  # a worker may have several threads, and a run changes its simulator


def on_cluster(task: Task, numbers: list[int], address: str) -> Batches:
    """Make a study's runs on a scheduler's workers, and give the outcomes as they finish."""
    with _connect(address) as client:
        try:
            yield from _gather(client, task, numbers, address)
        except (OSError, CancelledError):
            raise _broken(address, "no longer answers") from None
        except (ImportError, RuntimeError) as error:
            # Dask has no error of its own for a scheduler that cannot import the task.
            if isinstance(error, RuntimeError) and "deserialization" not in str(error):
                raise
            raise _broken(address, "or one of its workers lacks this trainpath") from None


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. In trainpath's folder, run: pip install '.[cluster]'"
        ) from None
    if not _ADDRESS.fullmatch(address):
        raise InputError(f"'{address}' is no scheduler's address. Write it as tcp://HOST:PORT.")
    logging.getLogger("distributed.client").addFilter(_worth_logging)
    try:
        return distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, OverflowError):
        raise InputError(
            f"The scheduler at '{address}' cannot be reached. Is it running?"
        ) from None


def _worth_logging(record: logging.LogRecord) -> bool:
    """Dask logs a traceback when a client is closed while it looks for a lost scheduler."""
    return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))


def _gather(client: Any, task: Task, numbers: list[int], address: str) -> Batches:
    import distributed

    study = uuid.uuid4().hex
    # Submitted, not scattered, so that the scheduler still has it if its worker is lost.
    sent = client.submit(bytes, pickle.dumps(task), key=f"study-{study}")
    size = min(_LARGEST_BATCH, 1 + len(numbers) // _BATCHES)
    futures = [
        client.submit(
            _run, study, code_version(), sent, numbers[k : k + size], pure=False, priority=-k
        )
        for k in range(0, len(numbers), size)
    ]
    arrivals = distributed.as_completed(futures, loop=client.loop)
    futures.clear()
    staffed_s = time.monotonic()
    while True:
        if arrivals.has_ready():
            try:
                yield next(arrivals).result()
            except distributed.KilledWorker:
                raise _broken(address, "lost every worker that tried one of the runs") from None
            continue
        if client.status != "running":
            raise ConnectionError
        if client.nthreads():
            staffed_s = time.monotonic()
        elif time.monotonic() - staffed_s > _WITHOUT_WORKERS_S:
            raise _broken(address, "has no workers, or they stopped for want of trainpath")
        time.sleep(WAIT_S)
        yield {}


def _run(study: str, version: str, task: bytes, numbers: list[int]) -> dict[int, bytes]:
    if version != code_version():
        raise InputError("A worker has another version of trainpath. Install this one on all.")
    if getattr(_started, "study", None) != study:
        _started.run = pickle.loads(task).start()
        _started.study = study
    return {number: encoded(_started.run(number)) for number in numbers}


def _broken(address: str, fault: str) -> InputError:
    return InputError(
        f"The scheduler at '{address}' {fault}. Start the study again to go on from the runs "
        "that are finished."
    )
