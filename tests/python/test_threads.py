import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import kerf


def test_solves_in_different_precisions_do_not_disturb_each_other(laminate):
    def energy(precision):
        result = kerf.solve(laminate, degree=2, cells=2, precision=precision, threads=1)
        return result.outputs["energy"].value, result.solution([0.2, 0.3])

    precisions = ["mpfr:20", "mpfr:40", "double", "mpfr:30", "extended"]
    alone = list(map(energy, precisions))
    with ThreadPoolExecutor(len(precisions)) as pool:
        assert list(pool.map(energy, precisions * 2)) == alone * 2


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("options", [
    {"degree": 10, "cells": 16, "precision": "mpfr:60"},
    {"digits": 60},
])
def test_ctrl_c_stops_a_solve_that_would_take_minutes(circle, options, threads):
    # The timer's thread runs only because the solve releases the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            kerf.solve(circle, threads=threads, **options)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, previous)
    with ThreadPoolExecutor(1) as pool:
        sizes = pool.submit(kerf.measure, circle, cells=2, precision="mpfr:20").result()
    assert float(sizes.volume_inside + sizes.volume_outside) == pytest.approx(1)


def test_ctrl_c_stops_the_rules_of_a_single_cell():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            kerf.quadrature("x^2 + y^2 + z^2 - 0.5", [[-1, 1]] * 3, precision="mpfr:100")
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_a_signal_handler_cannot_change_the_precision_of_a_solve(circle):
    previous = signal.signal(signal.SIGALRM, lambda *_: circle.source([0, 0], precision="mpfr:20"))
    try:
        with pytest.raises(kerf.InputError, match="signal handler"):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            kerf.solve(circle, degree=10, cells=16, precision="mpfr:60")
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_python_exits_while_a_daemon_thread_solves(circle):
    code = f"""
import kerf, threading, time
def work():
    while True:
        kerf.solve({circle.file!r}, cells=4, threads=1)
threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, b"")
