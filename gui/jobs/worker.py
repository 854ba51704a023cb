"""The worker process: it keeps a timetable, and runs one task at a time for the window."""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from typing import BinaryIO

from trainpath.engine.model import InputError
from trainpath.gui.jobs import wire
from trainpath.gui.jobs.context import Context, Stopped


def main() -> None:
    # Messages get the real standard output to themselves; a stray print goes to stderr.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)
    lock = threading.Lock()

    def send(message: wire.Message) -> None:
        data = wire.pack(message)
        with lock:
            pipe.write(data)
            pipe.flush()

    inbox: queue.SimpleQueue[tuple[bytes, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, inbox), daemon=True).start()
    held = wire.Assembly()
    while True:
        body, stop = inbox.get()
        message = pickle.loads(body)
        if message[0] == "run":
            context = Context(held.timetable, lambda value: send(("progress", value)), stop.is_set)
            _run(message[1], message[2], context, send)
        else:
            held.take(message)


def _listen(pipe: BinaryIO, inbox: "queue.SimpleQueue[tuple[bytes, threading.Event]]") -> None:
    """An empty message stops the last job sent. When the window is gone, so is the worker."""
    stop = threading.Event()
    while len(header := pipe.read(wire.HEADER.size)) == wire.HEADER.size:
        if size := wire.HEADER.unpack(header)[0]:
            stop = threading.Event()
            inbox.put((pipe.read(size), stop))
        else:
            stop.set()
    os._exit(0)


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
