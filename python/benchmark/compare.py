#!/usr/bin/env python3
"""Times the installed package beside PySAT's CaDiCaL 1.9.5: loading, small calls, and RC2 on each WCNF file given.

Each run has a process of its own, and 60 seconds of processor time. Making or reading its input is not timed.
"""

import argparse
import multiprocessing
import random
import signal
import time
from pathlib import Path

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Solver

import tercel

SOLVERS = ("tercel", "cadical195")
LIMIT_SECONDS = 60


def random_lists(count, length, variables):
    rng, numbers = random.Random(f"{count} {length}"), range(1, variables + 1)
    return [[rng.choice((variable, -variable)) for variable in rng.sample(numbers, length)] for _ in range(count)]


def load(name, clauses):
    return Solver(name=name, bootstrap_with=clauses)


def load_and_propagate(name, clauses):
    """Tercel builds its watches only at the first call."""
    solver = load(name, clauses)
    solver.propagate([1])
    return solver


def small_calls(name, clauses, calls):
    solver = load(name, clauses)
    return f"{sum(solver.solve(assumptions) for assumptions in calls)} satisfiable"


def optimise(name, formula):
    rc2 = RC2(formula, solver=name)
    return "no model" if rc2.compute() is None else f"cost {rc2.cost}"


def measure(pipe, task, arguments):
    tercel.register_with_pysat()
    signal.setitimer(signal.ITIMER_PROF, LIMIT_SECONDS)
    start = time.process_time()
    # A task that returns its solver is not charged for freeing it.
    result = task(*arguments)
    pipe.send(f"{time.process_time() - start:.3f} s" + (f", {result}" if isinstance(result, str) else ""))


def compare(title, task, *arguments):
    # After a fork, reading the lists would be charged for copying their pages.
    context, cells = multiprocessing.get_context("spawn"), []
    for name in SOLVERS:
        ours, theirs = context.Pipe()
        process = context.Process(target=measure, args=(theirs, task, (name, *arguments)))
        process.start()
        process.join()
        if process.exitcode not in (0, -signal.SIGPROF):
            raise SystemExit(f"{name} failed on: {title}")
        cells.append(ours.recv() if process.exitcode == 0 else f"over {LIMIT_SECONDS} s")
    print("|", " | ".join([title, *cells]), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wcnf", nargs="*", type=Path)
    formulas = {path.name: WCNF(from_file=str(path)) for path in parser.parse_args().wcnf}
    print("| Task |", " | ".join(SOLVERS), "|\n|---|--:|--:|", flush=True)
    for name, formula in formulas.items():
        compare(f"RC2 on {name}", optimise, formula)
    compare("100,000 calls with 5 assumptions", small_calls, random_lists(150, 3, 50), random_lists(100_000, 5, 50))
    clauses = random_lists(1_000_000, 3, 300_000)
    compare("loading a million clauses", load, clauses)
    compare("the same and a first propagate", load_and_propagate, clauses)


if __name__ == "__main__":
    main()
