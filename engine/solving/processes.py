"""Work in a process of its own, which can be ended at any moment and may crash alone.

loky starts it. `multiprocessing` would import the caller's main module there, and so run an
unguarded script again.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any

import cloudpickle
from loky.backend import get_context

_POLL_S = 0.05
_starting = threading.Lock()

# Sent as code, so that a process imports no more of trainpath than its job needs.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


class NoAnswerError(Exception):
    """The process was stopped, could not start or crashed, or its job failed."""


@contextmanager
def in_process(
    job: Callable[..., Generator[Any, Any, None]], *arguments: object, stop: Callable[[], bool]
) -> Iterator[Callable[..., Any]]:
    """Run a generator in a new process, which ends with the block or with the caller.

    Gives a function that sends the generator a value and waits for what it yields next, or for
    None at its end. `stop` is asked while it waits.
    """
    context = get_context("loky")
    (pipe, their_pipe), (their_lifeline, lifeline) = context.Pipe(), context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(their_pipe, their_lifeline), daemon=True)

    def receive() -> Any:
        while not stop():
            with _as_no_answer():
                if pipe.poll(_POLL_S):
                    answer, fault = pipe.recv()
                    if fault:
                        raise NoAnswerError(fault)
                    return answer
        raise NoAnswerError("it was stopped")

    def ask(value: object = None) -> Any:
        with _as_no_answer():
            pipe.send_bytes(cloudpickle.dumps(value))
        return receive()

    with pipe, lifeline:
        with their_pipe, their_lifeline, _as_no_answer():
            _start(process)
        try:
            receive()  # until it listens, a large job would block the pipe
            ask((job, arguments))
            yield ask
        finally:
            process.terminate()
            process.join()


@contextmanager
def _as_no_answer() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError) as error:
        raise NoAnswerError("its process was lost") from error


def _start(process: Any) -> None:
    caller = multiprocessing.current_process()
    with _starting:
        daemonic, safe_path = caller.daemon, os.environ.get("PYTHONSAFEPATH")
        # A pool's worker is refused children lest it orphan them, which the lifeline prevents.
        caller.daemon = False
        # Or loky's processes would import a signal.py that lies in the current folder.
        os.environ["PYTHONSAFEPATH"] = safe_path or "1"
        try:
            process.start()
        finally:
            caller.daemon = daemonic
            if not safe_path:
                del os.environ["PYTHONSAFEPATH"]


def _serve(pipe: Any, lifeline: Any) -> None:
    def leave_with_the_caller() -> None:
        try:
            lifeline.recv()
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the caller to act on
    for output in 1, 2:  # HiGHS prints, and so does calamine when it crashes
        os.dup2(os.open(os.devnull, os.O_WRONLY), output)
    threading.Thread(target=leave_with_the_caller, daemon=True).start()
    try:
        pipe.send((None, None))
        job, arguments = pipe.recv()
        answers, answer = job(*arguments), None
        while True:
            pipe.send((answer, None))
            answer = answers.send(pipe.recv())
    except StopIteration:
        pipe.send((None, None))
    except Exception as error:
        pipe.send((None, f"{type(error).__name__}: {error}"))
