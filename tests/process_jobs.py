"""Jobs for the tests of processes, in a module that those can import."""

import os
import time


def echo():
    print("noise", flush=True)
    value = yield os.getpid()
    while value != "end":
        if value == "crash":
            os._exit(1)
        if value == "fail":
            raise ValueError("no such train")
        if value == "stall":
            time.sleep(600)
        value = yield value
