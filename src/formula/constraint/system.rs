//! Clauses and constraints together, and their translation into clauses alone.
//!
//! Invariant: an assignment of the system's variables satisfies it exactly if it extends to a model of
//! the translation, in which they keep their numbers.

use super::{Constraint, encode_xor};
use crate::cnf::{Cnf, Linear, Lit, MAX_LITERALS, MAX_VARIABLES, Model, Var};
use crate::formula::encode::{Assertion, Sink};
use crate::formula::{Encoding, Formula, Graph, Kind, TooLarge};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct System {
    /// It declares the variables of the constraints too.
    pub clauses: Cnf,
    /// Each with the number of clauses that precede it in the input.
    pub constraints: Vec<(usize, Constraint)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Member<'a> {
    Clause(&'a [Lit]),
    Constraint(&'a Constraint),
}

impl System {
    /// In the order of the input.
    pub fn members(&self) -> impl Iterator<Item = Member<'_>> {
        let (mut clauses, mut constraints) = (self.clauses.clauses(), self.constraints.iter().peekable());
        std::iter::from_fn(move || {
            let passed = self.clauses.len() - clauses.len();
            match constraints.next_if(|&&(above, _)| above <= passed) {
                Some((_, constraint)) => Some(Member::Constraint(constraint)),
                None => clauses.next().map(Member::Clause),
            }
        })
    }

    /// Whether `model` satisfies every member, as it was written.
    pub fn holds(&self, model: &Model) -> bool {
        model.falsified_clause(&self.clauses).is_none()
            && self.constraints.iter().all(|(_, constraint)| constraint.holds(model))
    }

    pub fn encode(&self, encoding: Encoding) -> Result<Cnf, TooLarge> {
        self.translate(encoding, false).map(|(cnf, _)| cnf)
    }

    /// Clauses in which each member holds only while its selector is true, and those selectors.
    pub fn encode_groups(&self) -> Result<(Cnf, Vec<Var>), TooLarge> {
        self.translate(Encoding::Auto, true)
    }

    fn translate(&self, encoding: Encoding, has_selectors: bool) -> Result<(Cnf, Vec<Var>), TooLarge> {
        let mut out =
            Translation { cnf: Cnf::new(self.clauses.variables()), atoms: Vec::new(), overflow: Ok(()) };
        let (mut graph, mut assertions, mut selectors) = (Graph::default(), Vec::new(), Vec::new());
        for member in self.members() {
            let selector = has_selectors.then(|| out.fresh());
            selectors.extend(selector.map(Lit::var));
            match member {
                Member::Clause(clause) => out.guarded_clause(clause, selector),
                Member::Constraint(Constraint::Xor(literals)) => encode_xor(literals, selector, &mut out),
                Member::Constraint(Constraint::Sum(sum)) => {
                    for linear in sum.lower_bounds() {
                        if linear.bound == 1 {
                            out.guarded_clause(
                                &linear.terms.iter().map(|term| term.1).collect::<Vec<_>>(),
                                selector,
                            );
                        } else {
                            assertions.push(Assertion { formula: graph.import_linear(&linear), selector });
                        }
                    }
                }
            }
        }
        let number = |atom| graph.name(atom)[1..].parse().expect("the atoms are called x1, x2 and so on");
        out.atoms = Var::range(graph.atom_count()).map(|atom| Lit::from_dimacs(number(atom))).collect();
        graph.encode_into(&assertions, encoding, &mut out)?;
        out.overflow.map(|()| (out.cnf, selectors))
    }
}

struct Translation {
    cnf: Cnf,
    /// The variable that each atom of the graph stands for.
    atoms: Vec<Lit>,
    overflow: Result<(), TooLarge>,
}

impl Translation {
    fn guarded_clause(&mut self, clause: &[Lit], selector: Option<Lit>) {
        match selector {
            Some(selector) => self.clause(&[clause, &[!selector]].concat()),
            None => self.clause(clause),
        }
    }
}

impl Sink for Translation {
    fn atom(&mut self, atom: Var) -> Lit {
        self.atoms[atom.index()]
    }

    fn fresh(&mut self) -> Lit {
        self.overflow =
            self.overflow.and(TooLarge::check(self.cnf.variables() + 1, MAX_VARIABLES, "variables"));
        if self.overflow.is_ok() { self.cnf.fresh() } else { Lit::from_dimacs(1) }
    }

    fn clause(&mut self, clause: &[Lit]) {
        let literals = self.cnf.literals().len() + clause.len();
        self.overflow = self.overflow.and(TooLarge::check(literals, MAX_LITERALS, "literals"));
        if self.overflow.is_ok() {
            self.cnf.push(clause);
        }
    }
}

impl Graph {
    /// One formula for each member. Variable `n` becomes the atom `xn`.
    pub fn import(&mut self, system: &System) -> Vec<Formula> {
        let constrained = system.constraints.iter().flat_map(|(_, constraint)| constraint.literals());
        let mut variables: Vec<Var> =
            system.clauses.literals().iter().copied().chain(constrained).map(Lit::var).collect();
        variables.sort_unstable();
        variables.dedup();
        for var in variables {
            self.import_literal(var.positive());
        }
        system.members().map(|member| self.import_member(member)).collect()
    }

    fn import_member(&mut self, member: Member) -> Formula {
        match member {
            Member::Clause(clause) => {
                let literals: Vec<Formula> = clause.iter().map(|&lit| self.import_literal(lit)).collect();
                self.or(&literals)
            }
            Member::Constraint(Constraint::Xor(literals)) => {
                let literals: Vec<Formula> = literals.iter().map(|&lit| self.import_literal(lit)).collect();
                literals
                    .into_iter()
                    .reduce(|sum, next| self.node(Kind::Xor, &[sum, next]))
                    .unwrap_or(Formula::FALSE)
            }
            Member::Constraint(Constraint::Sum(sum)) => {
                let bounds: Vec<Formula> =
                    sum.lower_bounds().map(|linear| self.import_linear(&linear)).collect();
                self.and(&bounds)
            }
        }
    }

    fn import_linear(&mut self, Linear { terms, bound }: &Linear) -> Formula {
        let terms: Vec<_> = terms.iter().map(|&(weight, lit)| (weight, self.import_literal(lit))).collect();
        self.at_least(&terms, *bound)
    }

    fn import_literal(&mut self, lit: Lit) -> Formula {
        let atom = self.declare(&format!("x{}", lit.var().positive()));
        self.literal(atom.lit(lit.is_positive()))
    }
}
