"""Propagators that were written for PySAT."""

import random

import pytest
from formulas import holds, random_clauses, random_literals, rows
from pysat import solvers
from pysat.engines import BooleanEngine, Propagator

import tercel

tercel.register_with_pysat()


@pytest.mark.parametrize("seed", range(30))
def test_the_engine_of_pysat_propagates(seed):
    rng = random.Random(seed)
    clauses, counted, summed = random_clauses(rng, 10, 15), random_literals(rng, 10, 7), random_literals(rng, 10, 4)
    engine = BooleanEngine(adaptive=seed % 2 == 0)
    with solvers.Solver(name="tercel", bootstrap_with=[*clauses, list(range(1, 11))]) as solver:
        solver.connect_propagator(engine)
        engine.setup_observe(solver)
        engine.add_constraint(("linear", (counted, 3)))
        engine.add_constraint(("parity", ([abs(literal) for literal in summed], 1)))
        found = sorted(solver.enum_models())
    assert found == [
        row
        for row in rows(10)
        if holds(row, [*clauses, range(1, 11)])
        and sum(literal in row for literal in counted) <= 3
        and sum(abs(literal) in row for literal in summed) % 2 == 1
    ]


class Sum(Propagator):
    """Accepts the models whose true variables add up to `total`."""

    def __init__(self, total):
        self.is_lazy, self.total, self.refused = True, total, []

    def check_model(self, model):
        if sum(literal for literal in model if literal > 0) != self.total():
            self.refused = [-literal for literal in model]
        return not self.refused

    def add_clause(self):
        clause, self.refused = self.refused, []
        return clause


def test_an_exception_in_a_callback_ends_the_call_and_costs_no_model():
    solver, propagator = tercel.Solver(), Sum(lambda: 1 // 0)
    solver.connect_propagator(propagator)
    for variable in range(1, 5):
        solver.observe(variable)
    with pytest.raises(ZeroDivisionError):
        solver.solve()
    assert solver.get_model() is None
    propagator.total = solver.nof_vars
    with pytest.raises(RuntimeError, match="busy"):
        solver.solve()
    propagator.total = lambda: 5
    assert sorted(solver.enum_models()) == [[-1, 2, 3, -4], [1, -2, -3, 4]]


class Mirror(Propagator):
    """Follows the trail. For each model it records that, the values it knows, and which of them are decisions."""

    def __init__(self, solver, variables):
        super().__init__()
        self.solver, self.levels, self.records, self.clauses = solver, [[]], [], []
        solver.connect_propagator(self)
        for variable in variables:
            solver.observe(variable)

    def on_assignment(self, lit, fixed=False):
        self.levels[0 if fixed else -1].append(lit)

    def on_new_level(self):
        self.levels.append([])

    def on_backtrack(self, to):
        del self.levels[to + 1 :]

    def add_clause(self):
        return self.clauses.pop() if self.clauses else []

    def check_model(self, model):
        known = [literal for level in self.levels for literal in level]
        self.records.append((model, sorted(known, key=abs), list(filter(self.solver.is_decision, known))))
        return True

    def forget(self, variables):
        self.levels = [[literal for literal in level if abs(literal) not in variables] for level in self.levels]


@pytest.mark.parametrize("name", ["tercel", "cadical195"])
def test_only_decisions_are_decisions(name):
    # 2 is implied before it is assumed, 4 by a decision that is not observed, and 5 holds for good.
    with solvers.Solver(name=name, bootstrap_with=[[-1, 2], [-3, 4], [5], [6, 7], [-6, -7]]) as solver:
        mirror = Mirror(solver, [1, 2, 4, 5, 6, 7])
        assert solver.solve([1, 2, 3, -6])
        assert mirror.records[-1][2] == [1, -6] and solver.is_decision(6)
        assert solver.solve([-1, 2, -3, 4, 7])
        assert mirror.records[-1][2] == [-1, 2, 4, 7]
        solver.disconnect_propagator()


@pytest.mark.parametrize("seed", range(40))
def test_a_propagator_knows_just_the_observed_values(seed):
    rng, observed = random.Random(seed), set(range(1, 7))
    clauses = random_clauses(rng, 12, 12) + [random_literals(rng, 12, 1) for _ in range(2)]
    with solvers.Solver(name="tercel", bootstrap_with=clauses) as solver:
        mirror = Mirror(solver, observed)
        for _ in range(30):
            variable, step = rng.randint(1, 12), rng.randrange(12)
            if step == 0:
                solver.reset_observed()
                mirror.forget(observed)
                observed.clear()
            elif step == 1:
                # The solver observes these variables too, unknown to the propagator.
                mirror.clauses.append(rng.choice(clauses))
            elif step < 5:
                solver.ignore(variable)
                mirror.forget({variable})
                observed.discard(variable)
                assert not solver.is_decision(variable)
            elif step < 10:
                solver.observe(variable)
                observed.add(variable)
            assumptions = random_literals(rng, 12, rng.randrange(3))
            answer = solver.solve(assumptions)
            assert answer is solvers.Cadical195(bootstrap_with=clauses).solve(assumptions)
            if answer:
                model, known, decisions = mirror.records.pop()
                assert model == known == [literal for literal in solver.get_model() if abs(literal) in observed]
                assert set(decisions) <= {level[0] for level in mirror.levels[1:] if level}


@pytest.mark.parametrize("good_calls", range(6))
def test_values_that_an_exception_kept_from_a_propagator_are_told_later(good_calls):
    class Fragile(Mirror):
        calls = 0

        def on_assignment(self, lit, fixed=False):
            self.calls += 1
            if self.calls == good_calls + 1:
                raise KeyboardInterrupt
            super().on_assignment(lit, fixed)

    with tercel.Solver([[1], [2], [-3, 4], [5, 6]]) as solver:
        mirror = Fragile(solver, range(1, 7))
        with pytest.raises(KeyboardInterrupt):
            solver.solve([3])
        assert mirror.calls == good_calls + 1 and not mirror.records
        assert solver.solve([3]) and mirror.records[-1][1] == solver.get_model()
