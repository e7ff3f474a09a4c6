"""`tercel.Solver` against PySAT's CaDiCaL and brute force."""

import array
import bz2
import gzip
import itertools
import lzma
import random

import numpy
import pytest
from formulas import holds, pigeonhole, random_clauses, random_literals, rows
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Cadical195

from tercel import Solver


@pytest.mark.parametrize("seed", range(40))
def test_a_sequence_of_calls_agrees_with_cadical(seed):
    rng = random.Random(seed)
    clauses = random_clauses(rng, 30, 70)
    with Solver(bootstrap_with=CNF(from_clauses=clauses)) as ours, Cadical195(bootstrap_with=clauses) as theirs:
        for _ in range(25):
            assumptions = random_literals(rng, 30, rng.randrange(6))
            answer = ours.solve(assumptions=assumptions)
            assert answer is theirs.solve(assumptions=assumptions) is ours.get_status()
            if answer:
                model = ours.get_model()
                assert [abs(literal) for literal in model] == list(range(1, ours.nof_vars() + 1))
                assert holds(model, clauses + [[literal] for literal in assumptions]) and ours.get_core() is None
            else:
                core = ours.get_core() or []
                assert set(core) <= set(assumptions) and not theirs.solve(core) and ours.get_model() is None
            for clause in random_clauses(rng, 30, 2):
                clauses.append(clause)
                ours.add_clause(clause)
                theirs.add_clause(clause)
        assert ours.nof_clauses() == len(clauses) and ours.accum_stats().keys() == theirs.accum_stats().keys()


@pytest.mark.parametrize("seed", range(20))
def test_propagation_agrees_with_cadical(seed):
    rng = random.Random(seed)
    clauses = [random_literals(rng, 20, 1 if index == 0 else rng.choice([2, 3])) for index in range(30)]
    for _ in range(5):
        assumptions = random_literals(rng, 20, 2)
        ours, theirs = (kind(bootstrap_with=clauses).propagate(assumptions) for kind in (Solver, Cadical195))
        assert ours[0] == theirs[0] and (not ours[0] or set(ours[1]) == set(theirs[1]))


@pytest.mark.parametrize("seed", range(30))
def test_constraints_leave_the_next_variables_to_the_user(seed):
    rng = random.Random(seed)
    counted, weighted, summed = (random_literals(rng, top, 6) for top in (6, 7, 9))
    weights, bound, value = [rng.randrange(1, 9) for _ in weighted], rng.randrange(-1, 5), rng.random() < 0.5
    solver = Solver()
    solver.add_atmost(counted, bound)
    solver.add_atmost(weighted, 15, weights if seed % 2 else dict(zip(weighted, weights)))
    solver.add_xor_clause(summed, value)
    solver.add_clause([8, 9])
    expected = [
        row
        for row in rows(9)
        if sum(literal in row for literal in counted) <= bound
        and sum(weight for literal, weight in zip(weighted, weights) if literal in row) <= 15
        and sum(literal in row for literal in summed) % 2 == value
        and holds(row, [[8, 9]])
    ]
    assert sorted(solver.enum_models()) == sorted(expected)
    assert solver.new_variable() == 10


def test_a_cnfplus_brings_its_counts():
    formula = CNFPlus()
    formula.append([1, 2])
    formula.append([[1, 2, 3], 1], is_atmost=True)
    assert sorted(Solver(formula).enum_models()) == [[-1, 2, -3], [1, -2, -3]]


@pytest.mark.parametrize("seed", range(20))
def test_queries_agree_with_brute_force(seed):
    rng = random.Random(seed)
    clauses = random_clauses(rng, 8, rng.randrange(15, 35)) + [list(range(1, 9))]
    models, solver = [row for row in rows(8) if holds(row, clauses)], Solver(clauses)
    backbone = sorted(set.intersection(*map(set, models)), key=abs) if models else None
    assert solver.backbone() == backbone
    projected = sorted({(row[1], row[4]) for row in models})
    assert sorted(map(tuple, solver.projected_models([2, 5]))) == projected
    assert len(solver.projected_models(range(1, 9), limit=2)) == min(2, len(models))

    def is_possible(literals):
        return any(set(literals) <= set(row) for row in models)

    assumptions = random_literals(rng, 8, 5)
    core = solver.minimal_core(assumptions)
    assert (core is None) == is_possible(assumptions)
    if core:
        assert not is_possible(core) and all(map(is_possible, itertools.combinations(core, len(core) - 1)))
    assert sorted(map(tuple, solver.enum_models(projection=[2, 5]))) == projected


def test_clauses_load_from_any_container():
    flat, padded = [1, -2, 0, 100, 0], [[1, -2, 0], [0, 100, 0]]
    forms = [array.array(code, flat) for code in "bhilq"] + [memoryview(array.array("i", flat))]
    forms += [numpy.array(shape, dtype=kind) for shape in (flat, padded) for kind in ("int8", "<i4", ">i8")]
    forms += [numpy.asfortranarray(padded), numpy.repeat(flat, 2)[::2], ((1, -2), {100})]
    forms += [[numpy.array([1, -2]), range(100, 101)], (iter(clause) for clause in [[1, -2], [100]])]
    for form in forms:
        assert Solver(form).get_clauses() == [[1, -2], [100]], form
    assert Solver(array.array("B", [200, 0])).get_clauses() == [[200]]


def test_answers_that_were_read_outlive_later_clauses():
    solver = Solver([[1], [-1, 3]])
    assert solver.solve() and solver.get_model() == [1, -2, 3]
    assert solver.add_clause([2], no_return=False) and solver.get_model() == [1, -2, 3]
    assert not solver.solve([-3])
    assert solver.add_clause([-3], no_return=False) is False and solver.get_core() == [-3]


def test_phases_are_followed():
    solver = Solver([[1, 2, 3, 4]])
    for phases in ([1, -2, 3, -4], [-1, 2, -3, 4]):
        solver.set_phases(phases)
        assert solver.solve() and solver.get_model() == phases


def test_formula_text_has_models_by_name():
    solver = Solver()
    solver.add_formula("rain -> wet; !(wet & picnic); wet | picnic")
    assert solver.solve([solver.variable("picnic")])
    assert solver.get_named_model() == {"rain": False, "wet": False, "picnic": True}


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, bz2.compress])
def test_files_are_read(tmp_path, pack):
    path, solver = tmp_path / "formula.cnf", Solver()
    path.write_bytes(pack(b"p cnf 3 2\n1 2 0\n-1 0\n"))
    solver.read_dimacs(path)
    assert solver.solve() and solver.get_model() == [-1, 2, -3]
    path.write_bytes(pack(b"p cnf 3 2\n1 ? 0\n"))
    with pytest.raises(ValueError, match="formula.cnf"):
        solver.read_dimacs(path)


def test_structure_and_threads_are_reached():
    assert Solver(pigeonhole(20), time_limit=60).solve() is False
    assert Solver(pigeonhole(20), time_limit=60).solve_last() is False
    clauses = random_clauses(random.Random(1), 170, 740)
    assert Solver(clauses, threads=3).solve() is Cadical195(bootstrap_with=clauses).solve()


@pytest.mark.parametrize(
    ("error", "misuse"),
    [
        (ValueError, lambda solver: solver.add_clause([1, 0])),
        (ValueError, lambda solver: solver.add_clause([2**31])),
        (OverflowError, lambda solver: solver.solve([10**30])),
        (TypeError, lambda solver: solver.add_clause([1.0])),
        (TypeError, lambda solver: solver.add_clause(b"12")),
        (TypeError, lambda solver: solver.append_formula([[5], 6])),
        (TypeError, lambda solver: solver.append_formula("1 2 0")),
        (TypeError, lambda solver: solver.append_formula(numpy.ones((2, 2)))),
        (ValueError, lambda solver: solver.append_formula(numpy.ones((2, 2, 2), dtype=int))),
        (ValueError, lambda solver: solver.append_formula(array.array("i", [5, 0, 6]))),
        (ValueError, lambda solver: solver.append_formula(array.array("Q", [2**64 - 1, 0]))),
        (ValueError, lambda solver: solver.add_atmost([1, 2], 1, [3])),
        (ValueError, lambda solver: solver.add_formula("a & | b")),
        (ValueError, lambda solver: solver.configure({"no-such-option": 1})),
        (ValueError, lambda solver: solver.set_time_limit(float("nan"))),
        (RuntimeError, lambda solver: solver.value(1)),
        (RuntimeError, lambda solver: solver.observe(1)),
        (RuntimeError, lambda solver: solver.ignore(1)),
        (RuntimeError, lambda solver: solver.reset_observed()),
        (ValueError, lambda solver: solver.is_decision(0)),
        (AttributeError, lambda solver: solver.connect_propagator(None)),
        (FileNotFoundError, lambda solver: solver.read_dimacs("absent.cnf")),
        (FileNotFoundError, lambda solver: Solver(proof="absent/proof")),
        (ValueError, lambda solver: Solver(proof="absent/proof", proof_format="frat")),
    ],
)
def test_misuse_raises_and_changes_nothing(error, misuse):
    solver = Solver([[1]])
    with pytest.raises(error):
        misuse(solver)
    assert solver.get_clauses() == [[1]] and solver.solve()


def test_it_has_the_methods_of_cadical_each_with_a_docstring():
    def methods(kind):
        return {name for name in dir(kind) if not name.startswith("_")}

    assert methods(Cadical195) - methods(Solver) == {"new", "process", "restore"}
    assert all(getattr(Solver, name).__doc__ for name in methods(Solver))


def test_a_deleted_solver_raises():
    with Solver() as solver:
        solver.delete()
    with pytest.raises(ValueError, match="deleted"):
        solver.solve()
