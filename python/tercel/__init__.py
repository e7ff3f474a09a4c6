"""A fast SAT solver with checked models and checkable proofs, behind the interface of PySAT's solvers.

>>> with Solver(bootstrap_with=[[1, 2], [-1, 2]]) as solver:
...     solver.solve(assumptions=[-2]), solver.get_core()
(False, [-2])
"""

from __future__ import annotations

from ._native import Base, __version__

# The command imports this module too, and `typing` would double the time that it takes to start.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Mapping
    from os import PathLike
    from typing import Any

    from typing_extensions import Self

    from ._native import Formula

__all__ = ["Solver", "__version__", "register_with_pysat"]


class Solver(Base):
    """An incremental SAT solver. A variable is a positive integer, and its negation the negative.

    The positional arguments are PySAT's. `bootstrap_with` goes to `append_formula`, and `with_proof` keeps
    a DRAT proof for `get_proof`. The others change nothing, since Tercel always does what they ask for.

    `proof` is a file for a proof in `proof_format`: drat, binary-drat, lrat, binary-lrat or veripb. It is
    complete once the solver is deleted. `threads` and `time_limit` go to `set_threads` and `set_time_limit`.
    """

    def __init__(
        self,
        bootstrap_with: Formula | None = None,
        use_timer: bool = False,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        *,
        threads: int = 1,
        time_limit: float | None = None,
        proof: str | PathLike[str] | None = None,
        proof_format: str = "drat",
    ) -> None:
        if with_proof and proof is not None:
            raise ValueError("a proof goes to get_proof() or to a file, not both")
        if proof is None and proof_format != "drat":
            raise ValueError("proof_format needs a file to write; add proof=PATH")
        self.set_threads(threads)
        self.set_time_limit(time_limit)
        if with_proof or proof is not None:
            self._attach_proof(proof, proof_format)
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    def read_dimacs(self, path: str | PathLike[str]) -> None:
        """Adds the clauses of a DIMACS file, plain or compressed. If it has a mistake, none is added."""
        with open(path, "rb") as file:
            text = file.read()
        try:
            self._read_dimacs(text)
        except ValueError as error:
            raise ValueError(str(error).replace("<input>", str(path), 1)) from None

    def configure(self, parameters: Mapping[str, int | str]) -> None:
        """Sets options that `tercel --list-options` shows, or `seed` or `deterministic`."""
        for name, value in parameters.items():
            self._set_option(name, str(value).lower())

    def enum_models(self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()) -> Iterator[list[int]]:
        """Yields each model under the `assumptions`, or its values for the variables of `projection`.

        As in PySAT, a clause then excludes it for good.
        """
        assumptions, projection = list(assumptions), list(projection)
        while self.solve(assumptions):
            model = [v if self.value(v) else -v for v in projection] or self.get_model() or []
            self.add_clause([-literal for literal in model])
            yield model

    def supports_atmost(self) -> bool:
        """Whether `add_atmost` may be called, which it always may."""
        return True

    def activate_atmost(self) -> None:
        """Does nothing. PySAT's CaDiCaL needs this before `add_atmost`."""

    def start_mode(self, warm: bool = False) -> None:
        """Does nothing: a search always keeps what it can of the one before."""


def register_with_pysat() -> None:
    """Makes "tercel" the name of a solver in PySAT, as in `RC2(formula, solver="tercel")`."""
    from pysat import solvers  # type: ignore[import-untyped, import-not-found, unused-ignore]

    if hasattr(solvers.SolverNames, "tercel"):
        return
    solvers.SolverNames.tercel = ("tercel",)
    original = solvers.Solver.new

    class Backend(Solver):
        has_counts = False

        # Told that counts are native, RC2 would encode one anew for each bound instead of extending a totalizer.
        def supports_atmost(self) -> bool:
            return self.has_counts

        def activate_atmost(self) -> None:
            self.has_counts = True

    def new(self: Any, name: str = "m22", bootstrap_with: Any = None, use_timer: bool = False, **kwargs: Any) -> None:
        if name.lower() not in solvers.SolverNames.tercel:
            original(self, name, bootstrap_with, use_timer, **kwargs)
        elif not self.solver:
            self.solver = Backend(bootstrap_with, use_timer, **kwargs)
            self.solver.has_counts = kwargs.get("native_card", False)

    def forward(name: str) -> None:
        method = getattr(solvers.Solver, name, None)

        def forwarded(self: Any, *args: Any, **kwargs: Any) -> Any:
            if method is None or isinstance(self.solver, Backend):
                return getattr(self.solver, name)(*args, **kwargs)
            return method(self, *args, **kwargs)

        setattr(solvers.Solver, name, forwarded)

    solvers.Solver.new = new
    # PySAT passes these on only to the solvers that it knows to have them.
    for action in ("connect", "disconnect", "enable", "disable"):
        forward(f"{action}_propagator")
    for query in ("propagator_active", "is_decision"):
        forward(query)
    for setting in ("observe", "ignore", "reset_observed", "activate_atmost", "configure"):
        forward(setting)
