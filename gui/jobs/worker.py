"""The worker process: it keeps a timetable, and runs a task at a time in each of its lanes."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import BinaryIO

from trainpath.engine.model import InputError, Timetable
from trainpath.gui.jobs import wire
from trainpath.gui.jobs.context import Context, Stopped

Inbox = queue.SimpleQueue[
    tuple[Callable[..., object], tuple[object, ...], Timetable | None, threading.Event]
]
# A drag's lane lets go of the interpreter in each kernel, and would wait this long to get it back.
_SWITCH_S = 0.0005


def main() -> None:
    """Serve the window until it closes the pipe."""
    # Messages get the real standard output to themselves; a stray print goes to stderr.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
    sys.setswitchinterval(_SWITCH_S)
    lock = threading.Lock()

    def send(lane: int, message: wire.Message) -> None:
        data = wire.pack((lane, *message))
        with lock:
            pipe.write(data)
            pipe.flush()

    # The first lane has the main thread, the only one in which Qt may draw a picture.
    first: Inbox = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, first, send), daemon=True).start()
    _serve(first, partial(send, 0))


def _listen(pipe: BinaryIO, first: Inbox, send: Callable[[int, wire.Message], None]) -> None:
    """Hand each job to its lane's thread. When the window is gone, so is the worker."""
    held, inboxes = wire.Assembly(), {0: first}
    stops: dict[int, threading.Event] = {}
    try:
        while len(header := pipe.read(wire.HEADER.size)) == wire.HEADER.size:
            match message := pickle.loads(pipe.read(wire.HEADER.unpack(header)[0])):
                case "run", lane, task, arguments:
                    if lane not in inboxes:
                        inboxes[lane] = queue.SimpleQueue()
                        own = inboxes[lane], partial(send, lane)
                        threading.Thread(target=_serve, args=own, daemon=True).start()
                    stops[lane] = threading.Event()
                    inboxes[lane].put((task, arguments, held.timetable, stops[lane]))
                case "stop", lane:
                    stops[lane].set()
                case _:
                    held.take(message)
    except Exception:
        traceback.print_exc()
    os._exit(0)


def _serve(inbox: Inbox, send: Callable[[wire.Message], None]) -> None:
    def report(value: object) -> None:
        for message in wire.report(value):
            send(message)

    while True:
        task, arguments, timetable, stop = inbox.get()
        _run(task, arguments, Context(timetable, report, stop.is_set), send)


def _run(
    task: Callable[..., object],
    arguments: tuple[object, ...],
    context: Context,
    send: Callable[[wire.Message], None],
) -> None:
    try:
        for message in wire.answer(task(context, *arguments)):
            send(message)
    except Stopped:
        send(("failed", ""))
    except InputError as error:
        send(("failed", str(error)))
    except Exception as error:
        traceback.print_exc()
        send(("failed", f"Something went wrong inside trainpath: {type(error).__name__}: {error}"))


if __name__ == "__main__":
    main()
