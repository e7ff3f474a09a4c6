//! Distribution of a formula without counts into clauses.
//!
//! It works from the leaves up. The clauses of a conjunction are those of its operands, and those of a
//! disjunction are their *product*: every way to join one clause of each operand. A shared subformula
//! is distributed once. The result can be exponential, so all work counts against a limit.
//!
//! The terms of a DNF are handled as clauses, with the roles of ∧ and ∨ exchanged.

use super::signed::{Part, Shape};
use super::subsume::clean_up_clauses;
use super::table::Table;
use super::{Form, Formula, Graph, TooLarge};
use crate::cnf::{Cnf, Lit, MAX_LITERALS, normalize};

/// For each clause that the limit allows, this many literals may be written, intermediate results
/// included. So the limit on clauses also bounds time and memory.
const LITERALS_PER_CLAUSE: usize = 64;
/// However few clauses are allowed, this many literals may be written, since those clauses can be long.
const LEAST_LITERALS: usize = 1 << 16;

/// A product with so many clauses is cleaned up at once, which keeps later products small. A smaller one
/// gains little, and a larger one will probably pass the limit anyway.
const EARLY_CLEAN_UP: std::ops::Range<usize> = 32..1 << 14;

/// A run of the clauses in [`Distribution::written`].
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The product of no factors.
    const EMPTY_CLAUSE: Self = Self { start: 0, end: 1 };

    fn indices(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    fn len(self) -> usize {
        self.indices().len()
    }
}

enum Step {
    Visit(Part),
    /// The clauses of its operands are the results from this index on.
    Combine(Part, u32),
}

pub(super) struct Distribution<'a> {
    graph: &'a Graph,
    /// The connective that joins clauses: ∧ for a CNF.
    outer: Shape,
    tidy: bool,
    limit: usize,
    budget: usize,
    spent: usize,
    /// The clauses of all parts, one after the other.
    written: Cnf,
    clauses_of: Table<Span>,
    /// For each part, the last call of `schedule_operands` that flattened it. `round` counts those calls.
    flattened_in: Table<u32>,
    round: u32,
    nested: Vec<Part>,
    clause: Vec<Lit>,
    /// Literals that all clauses of a product get, and that are written together with its next factor.
    common: Vec<Lit>,
}

impl<'a> Distribution<'a> {
    /// With `tidy`, the result is cleaned up, and so are some products on the way.
    pub fn new(graph: &'a Graph, form: Form, tidy: bool, limit: usize) -> Self {
        let (clauses_of, flattened_in, nested, clause, common) = Default::default();
        let mut written = Cnf::default();
        written.push(&[]);
        Self {
            graph,
            outer: if form == Form::Dnf { Shape::Or } else { Shape::And },
            tidy,
            limit,
            // A product that is cleaned up early is written twice.
            budget: limit.saturating_mul(LITERALS_PER_CLAUSE).clamp(LEAST_LITERALS, MAX_LITERALS / 2),
            spent: 0,
            written,
            clauses_of,
            flattened_in,
            round: 0,
            nested,
            clause,
            common,
        }
    }

    pub fn run(mut self, root: Formula) -> Result<Cnf, TooLarge> {
        let span = self.distribute(Part::new(self.graph, root, false))?;
        let clauses = span.indices().map(|index| self.written.clause(index));
        if self.tidy {
            return Ok(clean_up_clauses(clauses));
        }
        let mut result = Cnf::default();
        clauses.for_each(|clause| result.push(clause));
        Ok(result)
    }

    fn distribute(&mut self, root: Part) -> Result<Span, TooLarge> {
        let (mut steps, mut results) = (vec![Step::Visit(root)], Vec::new());
        while let Some(step) = steps.pop() {
            match step {
                Step::Visit(part) => match self.known_clauses(part) {
                    Some(clauses) => results.push(clauses),
                    None => {
                        steps.push(Step::Combine(part, results.len() as u32));
                        self.schedule_operands(part, &mut steps)?;
                    }
                },
                Step::Combine(part, first) => {
                    let clauses = self.combine(part, &results[first as usize..])?;
                    results.truncate(first as usize);
                    results.push(clauses);
                }
            }
        }
        Ok(results[0])
    }

    fn known_clauses(&mut self, part: Part) -> Option<Span> {
        let Shape::Literal(lit) = part.shape(self.graph) else { return self.clauses_of.get(part.key()?) };
        self.written.push(&[lit]);
        Some(self.since(self.written.len() - 1))
    }

    /// Flattens nested uses of one connective, or else a long chain would copy its clauses at each level.
    fn schedule_operands(&mut self, whole: Part, steps: &mut Vec<Step>) -> Result<(), TooLarge> {
        let (shape, start) = (whole.shape(self.graph), steps.len());
        self.round += 1;
        whole.push_operands(self.graph, &mut self.nested);
        while let Some(part) = self.nested.pop() {
            self.charge(1)?;
            if part.shape(self.graph) != shape {
                steps.push(Step::Visit(part));
            } else if !(self.tidy && self.is_repeated(part)) {
                part.push_operands(self.graph, &mut self.nested);
            }
        }
        steps[start..].reverse();
        Ok(())
    }

    fn is_repeated(&mut self, part: Part) -> bool {
        part.key().is_some_and(|key| self.flattened_in.entry(key).replace(self.round) == Some(self.round))
    }

    fn combine(&mut self, part: Part, operands: &[Span]) -> Result<Span, TooLarge> {
        let is_list = part.shape(self.graph) == self.outer;
        let clauses = if is_list { self.concatenate(operands) } else { self.multiply(operands) }?;
        if let Some(key) = part.key() {
            *self.clauses_of.entry(key) = Some(clauses);
        }
        Ok(clauses)
    }

    fn concatenate(&mut self, operands: &[Span]) -> Result<Span, TooLarge> {
        self.check_count(operands.iter().map(|operand| operand.len()).sum())?;
        let start = self.written.len();
        for index in operands.iter().flat_map(|operand| operand.indices()) {
            self.written.clause(index).clone_into(&mut self.clause);
            self.charge(self.clause.len().max(1))?;
            self.written.push(&self.clause);
        }
        Ok(self.since(start))
    }

    fn multiply(&mut self, operands: &[Span]) -> Result<Span, TooLarge> {
        let mut product = Span::EMPTY_CLAUSE;
        for &operand in operands {
            if operand.len() == 1 {
                self.charge(self.written.clause(operand.start as usize).len())?;
                self.common.extend_from_slice(self.written.clause(operand.start as usize));
            } else {
                product = self.extend(product, operand)?;
            }
        }
        if self.common.is_empty() { Ok(product) } else { self.extend(product, Span::EMPTY_CLAUSE) }
    }

    /// Joins each clause of `product` with the common literals and each clause of `factor`.
    fn extend(&mut self, product: Span, factor: Span) -> Result<Span, TooLarge> {
        let mut start = self.written.len();
        for left in product.indices() {
            for right in factor.indices() {
                self.clause.clear();
                self.clause.extend(self.written.clause(left).iter().chain(&self.common));
                self.clause.extend(self.written.clause(right));
                self.charge(self.clause.len().max(1))?;
                if !self.tidy || normalize(&mut self.clause) {
                    self.written.push(&self.clause);
                    self.check_count(self.written.len() - start)?;
                }
            }
        }
        self.common.clear();
        if self.tidy && EARLY_CLEAN_UP.contains(&self.since(start).len()) {
            let cleaned =
                clean_up_clauses(self.since(start).indices().map(|index| self.written.clause(index)));
            start = self.written.len();
            cleaned.clauses().for_each(|clause| self.written.push(clause));
        }
        Ok(self.since(start))
    }

    fn since(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.written.len() as u32 }
    }

    fn charge(&mut self, literals: usize) -> Result<(), TooLarge> {
        self.spent += literals;
        TooLarge::check(self.spent, self.budget, "literals on the way")
    }

    fn check_count(&self, clauses: usize) -> Result<(), TooLarge> {
        TooLarge::check(clauses, self.limit, if self.outer == Shape::And { "clauses" } else { "terms" })
    }
}
