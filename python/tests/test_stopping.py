"""Budgets, interruptions and signals."""

import os
import signal
import threading
import time

import pytest
from formulas import hopeless

from tercel import Solver


def test_budgets_bound_only_limited_calls():
    solver = Solver(hopeless())
    solver.conf_budget(50)
    assert solver.solve_limited() is None and solver.get_status() is None
    assert solver.accum_stats()["conflicts"] in range(50, 100)
    solver.conf_budget(-1)
    solver.dec_budget(10)
    assert solver.solve_limited() is None
    solver.dec_budget(0)
    solver.prop_budget(20_000)
    for _ in range(2):
        before = solver.accum_stats()["propagations"]
        assert solver.solve_limited() is None
        assert solver.accum_stats()["propagations"] - before in range(20_000, 23_000)
    solver.set_time_limit(0.05)
    with pytest.raises(TimeoutError):
        solver.solve()
    assert solver.time_accum() >= solver.time() >= 0.05


def test_another_thread_runs_meanwhile_and_can_only_interrupt():
    solver, refusals = Solver(hopeless(), time_limit=60), []

    def meddle():
        while not refusals:
            try:
                solver.nof_vars()
                time.sleep(0.01)
            except RuntimeError as error:
                refusals.append(error)
        solver.interrupt()

    threading.Timer(0.05, meddle).start()
    assert solver.solve_limited(expect_interrupt=True) is None and solver.time() < 60
    assert "busy" in str(refusals[0])
    solver.add_clause([1])
    assert solver.solve_limited([2000]) is None
    solver.clear_interrupt()
    assert solver.solve_limited([-1]) is False


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_raises_and_leaves_the_solver_usable(threads):
    solver, previous = Solver(hopeless(), threads=threads, time_limit=60), signal.getsignal(signal.SIGINT)
    # A shell starts its background jobs with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        solver.solve()
    signal.signal(signal.SIGINT, previous)
    assert solver.time() < 60 and solver.solve([1, -1]) is False
