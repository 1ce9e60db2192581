"""Analyses and pages that misbehave on demand: a model's name says how."""

import ctypes
import os
import re
import signal
import sys
import time
from pathlib import Path

from sbml_signcond.results.record import blank


def analyse(source, options, checkpoint):
    name = re.search(rb'<model id="m" name="([^"]*)"', source.data)[1].decode()
    action, _, argument = name.partition(":")
    record = blank(source.model, source.path, source.sha256, options)
    record.name = name
    checkpoint(record)
    record.species, record.verdict = 2, "none" if argument == "decided" else "unknown"
    checkpoint(record)
    if log := os.environ.get("ANALYSED_LOG"):
        with open(log, "a") as stream:
            print(source.model, os.getpid(), file=stream)
    message = ACTIONS.get(action, lambda argument: None)(argument)
    record.verdict, record.message, record.seconds = "exactly_one", message, time.time() % 1
    return record


def page(record):
    if (record.name or "").startswith("page-"):
        ACTIONS[record.name.removeprefix("page-")]("")
    return f"<h1>{record.model}: {record.verdict}</h1>"


def segfault(_):
    ctypes.string_at(0)


def abort(_):
    print("the solver gives up", file=sys.stderr, flush=True)
    os.abort()


def hang(_):
    """Native code that keeps the interpreter lock and is deaf to polite signals."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while True:
        ctypes.PyDLL(None).sleep(600)


def hang_while(flag):
    if os.path.exists(flag):
        hang(flag)


def eat(_):
    hoard = b"x" * 300_000_000
    hang(hoard)


def leak(_):
    ACTIONS["hoard"] = b"x" * 110_000_000


def chatter(_):
    os.write(1, b"noise on standard output\n")
    return repr(sys.stdin.read())


def meet(folder):
    """Returns only once two workers are here at the same time."""
    Path(folder, str(os.getpid())).touch()
    while len(os.listdir(folder)) < 2:
        time.sleep(0.01)


ACTIONS = {
    "segfault": segfault,
    "abort": abort,
    "hang": hang,
    "hang-while": hang_while,
    "eat": eat,
    "leak": leak,
    "chatter": chatter,
    "meet": meet,
    "raise": lambda _: 1 / 0,
    "exit": lambda _: sys.exit(3),
    "environment": os.environ.get,
    "kill-parent": lambda _: os.kill(os.getppid(), signal.SIGKILL),
}
