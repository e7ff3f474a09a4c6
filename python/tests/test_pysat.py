"""PySAT's own algorithms, on Tercel and on CaDiCaL."""

import random

import pytest
from formulas import holds, random_clauses, random_literals
from pysat import solvers
from pysat.examples.lbx import LBX
from pysat.examples.musx import MUSX
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import tercel

tercel.register_with_pysat()


def weighted(seed):
    rng, formula = random.Random(seed), WCNF()
    formula.extend(random_clauses(rng, 14, 20))
    for _ in range(60):
        formula.append(random_literals(rng, 14, rng.randint(1, 2)), weight=rng.randint(1, 5))
    return formula


def is_satisfiable(clauses):
    return solvers.Cadical195(bootstrap_with=clauses).solve()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", [RC2, RC2Stratified])
@pytest.mark.parametrize("tuning", [{}, {"adapt": True, "exhaust": True, "minz": True, "trim": 2}])
def test_rc2_finds_the_optimum(seed, kind, tuning):
    formula = weighted(seed)
    with kind(weighted(seed), solver="tercel", **tuning) as ours, RC2(weighted(seed), solver="cadical195") as theirs:
        assert isinstance(ours.oracle.solver, tercel.Solver)
        model, _ = ours.compute(), theirs.compute()
        cost = sum(weight for clause, weight in zip(formula.soft, formula.wght) if not holds(model, [clause]))
        assert holds(model, formula.hard) and cost == ours.cost == theirs.cost


@pytest.mark.parametrize("seed", range(10))
def test_musx_and_lbx_find_minimal_sets(seed):
    formula = weighted(seed)
    with MUSX(weighted(seed), solver="tercel", verbosity=0) as musx:
        core = [formula.soft[index - 1] for index in musx.compute()]
    assert not is_satisfiable(formula.hard + core)
    assert all(is_satisfiable(formula.hard + core[:index] + core[index + 1 :]) for index in range(len(core)))
    with LBX(weighted(seed), use_cld=seed % 2 == 0, solver_name="tercel") as lbx:
        correction = lbx.compute()
    kept = formula.hard + [clause for index, clause in enumerate(formula.soft, 1) if index not in correction]
    assert is_satisfiable(kept) and not any(is_satisfiable([*kept, formula.soft[index - 1]]) for index in correction)


def test_other_names_keep_their_solvers():
    tercel.register_with_pysat()
    assert isinstance(solvers.Solver(name="cadical195").solver, solvers.Cadical195)
    with pytest.raises(NotImplementedError):
        solvers.Solver(name="m22").observe(1)
