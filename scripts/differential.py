#!/usr/bin/env python3
"""Solve structured random formulas with Tercel, under random options, and with Kissat; compare.

    scripts/differential.py --count 200000 --jobs 2

Every model is checked here. With --proofs, every refutation's proof is checked by rate or veripb.
A failing case is kept in the current folder, and its command is printed. Exits 1 if any case fails.
"""

import argparse
import itertools
import random
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

Clause = list[int]
SATISFIABLE, UNSATISFIABLE = 10, 20
# The formulas take milliseconds, so a run of this length hangs.
PATIENCE_SECONDS = 120


@dataclass(frozen=True)
class Campaign:
    tercel: str
    kissat: str
    options: dict[str, str]
    """Each option's range, as --list-options prints it."""
    threads: int
    proofs: bool


def literals(rng: random.Random, variables: int, count: int) -> Clause:
    return [rng.choice((-1, 1)) * rng.randint(1, variables) for _ in range(count)]


def mixed_lengths(rng: random.Random) -> list[Clause]:
    variables = rng.randint(10, 90)
    lengths = rng.choices((2, 3, 4, 5, 8), (1, 8, 3, 1, 1), k=int(variables * rng.uniform(4, 6.5)))
    return [literals(rng, variables, length) for length in lengths]


def gate(kind: str, output: int, inputs: Clause) -> list[Clause]:
    if kind == "and":
        return [[output, *(-lit for lit in inputs)], *([-output, lit] for lit in inputs)]
    if kind == "ite":
        condition, then, otherwise = inputs
        branches = ((-condition, then), (condition, otherwise))
        return [[unless, sign * value, -sign * output] for unless, value in branches for sign in (1, -1)]
    clauses = []
    for row in itertools.product((0, 1), repeat=len(inputs)):
        value = sum(row) % 2 == 1 if kind == "xor" else sum(row) >= 2
        clauses.append([-lit if bit else lit for lit, bit in zip(inputs, row)] + [output if value else -output])
    return clauses


def miter(rng: random.Random) -> list[Clause]:
    """Two copies of a circuit. The second is regrouped here and there, and seldom has a fault."""
    inputs = rng.randint(4, 14)
    fresh = itertools.count(inputs + 1)
    wires = [(var, var) for var in range(1, inputs + 1)]
    clauses: list[Clause] = []

    def add(kind: str, operands: Clause) -> int:
        output = next(fresh)
        clauses.extend(gate(kind, output, operands))
        return output

    for _ in range(rng.randint(5, 45)):
        kind = rng.choice(("and", "xor", "ite", "majority"))
        arity = rng.randint(2, 4) if kind in ("and", "xor") else 3
        picks = [(rng.choice(wires[-20:]), rng.choice((-1, 1))) for _ in range(arity)]
        left, right = ([sign * wire[copy] for wire, sign in picks] for copy in (0, 1))
        if rng.random() < 0.02:
            right[0] = -right[0]
        if kind in ("and", "xor") and arity > 2 and rng.random() < 0.5:
            right = [add(kind, right[:2]), *right[2:]]
        wires.append((add(kind, left), add(kind, right)))
    differences = [add("xor", list(pair)) for pair in wires[-4:]]
    return [*clauses, differences]


def pigeons(rng: random.Random) -> list[Clause]:
    """Pigeonhole, or a near miss of it."""
    holes = rng.randint(2, 6)
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + rng.randint(0, 1))]
    pairs = [[-a, -b] for column in zip(*rows) for a, b in itertools.combinations(column, 2)]
    return [clause for clause in rows + pairs if rng.random() > 0.01]


def formula(rng: random.Random) -> tuple[int, list[Clause]]:
    clauses = rng.choices((mixed_lengths, miter, pigeons), (4, 5, 1))[0](rng)
    variables = max(abs(lit) for clause in clauses for lit in clause)
    clauses += [literals(rng, variables, rng.randint(1, 4)) for _ in range(rng.randint(0, 3))]
    names = [0, *(rng.choice((-1, 1)) * var for var in rng.sample(range(1, variables + 1), variables))]
    rng.shuffle(clauses)
    return variables, [[names[lit] if lit > 0 else -names[-lit] for lit in clause] for clause in clauses]


def random_flags(rng: random.Random, campaign: Campaign) -> list[str]:
    """Intervals are so short that small formulas reach every technique."""
    flags = ["--seed", str(rng.randrange(1 << 32)), "--threads", str(rng.randint(1, campaign.threads))]
    for name, allowed in campaign.options.items():
        if allowed == "false|true":
            value = "true" if rng.random() < 0.75 else "false"
        elif "|" in allowed:
            value = rng.choice(allowed.split("|"))
        else:
            low, high = map(int, allowed.split(".."))
            caps = {"solo-effort": 1, "round-spacing": 1, "chrono-levels": 3, "share-interval": 300}
            cap = caps.get(name, 8 if name.endswith("interval") else 200)
            value = str(rng.randint(low, min(high, cap)))
        flags.append(f"--set={name}={value}")
    return flags + ["--deterministic"] * rng.randint(0, 1)


def run(*command: str) -> subprocess.CompletedProcess[str]:
    """A run that hangs fails its case, and not the whole campaign."""
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, -1, "", f"no answer in {PATIENCE_SECONDS} s")


def proof_is_accepted(kind: str, cnf: Path, proof: Path) -> bool:
    checker = ["rate", "--skip-unit-deletions"] if kind == "drat" else ["veripb"]
    verdict = run(*checker, str(cnf), str(proof))
    return verdict.returncode == 0 and "s VERIFIED" in verdict.stdout


def judge(campaign: Campaign, seed: int, folder: Path) -> str:
    """Returns the answer, or `failed`."""
    rng = random.Random(seed)
    variables, clauses = formula(rng)
    cnf, proof, kind = folder / "case.cnf", folder / "proof", rng.choice(("drat", "veripb"))
    text = f"p cnf {variables} {len(clauses)}\n" + "".join(" ".join(map(str, c)) + " 0\n" for c in clauses)
    cnf.write_text(text)
    command = [campaign.tercel, "-q", *random_flags(rng, campaign)]
    if campaign.proofs:
        command += ["--proof", str(proof), "--proof-format", kind]
    ours, theirs = run(*command, str(cnf)), run(campaign.kissat, "-q", "-n", str(cnf))
    model = {int(word) for line in ours.stdout.splitlines() if line[:2] == "v " for word in line.split()[1:]}
    is_model = all(model.intersection(c) for c in clauses) and not any(-lit in model for lit in model - {0})
    if ours.returncode == theirs.returncode == SATISFIABLE and is_model:
        return "satisfiable"
    if ours.returncode == theirs.returncode == UNSATISFIABLE and (
        not campaign.proofs or proof_is_accepted(kind, cnf, proof)
    ):
        return "unsatisfiable"
    Path(f"failure-{seed}.cnf").write_text(text)
    again = [f"failure-{seed}.proof" if word == str(proof) else word for word in command]
    print(f"FAILED: {shlex.join(again)} failure-{seed}.cnf\n{ours.stderr}", flush=True)
    return "failed"


def judge_all(campaign: Campaign, seeds: range) -> Counter[str]:
    with tempfile.TemporaryDirectory() as folder:
        return Counter(judge(campaign, seed, Path(folder)) for seed in seeds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--tercel", default="target/release/tercel")
    parser.add_argument("--kissat", default="kissat")
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1, help="Tercel gets a random number up to this")
    parser.add_argument("--proofs", action="store_true")
    args = parser.parse_args()
    listing = run(args.tercel, "--list-options").stdout
    options = dict(re.findall(r"^([a-z-]+)=.*\[(\S+)\]$", listing, re.MULTILINE))
    if not options:
        sys.exit(f"{args.tercel} --list-options lists no options")
    campaign = Campaign(args.tercel, args.kissat, options, args.threads, args.proofs)
    seeds = range(args.first_seed, args.first_seed + args.count)
    with ProcessPoolExecutor(args.jobs) as pool:
        shares = [seeds[job :: args.jobs] for job in range(args.jobs)]
        totals = sum(pool.map(judge_all, itertools.repeat(campaign), shares), Counter[str]())
    print(", ".join(f"{totals[answer]} {answer}" for answer in ("satisfiable", "unsatisfiable", "failed")))
    return 1 if totals["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
