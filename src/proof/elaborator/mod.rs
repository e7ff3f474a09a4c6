//! Turns steps that name clauses by their literals into steps that cite them by number.
//!
//! The elaborator keeps a copy of every clause that is alive in the proof, so the engine's clauses need
//! no numbers. A step that comes with its antecedents costs one look-up for each. A guess at them is
//! replayed, or else put in order, and for any other step a propagator finds them.
//!
//! All workers share one elaborator, so their proof has one numbering.
//!
//! A clause that is there already gets another holder and no step. The proof ends at the empty clause.

mod database;
mod occurrences;
mod propagator;
mod replay;
mod table;
mod variables;
mod writer;

use std::io::{self, Write};

use super::Format;
use super::numbers::Number;
use super::renaming::Renaming;
use super::steps::{Rule, Step, Steps};
use crate::cnf::{Cnf, Lit};
use crate::common::fingerprint;
use database::{Database, LOOKAHEAD, Place};
use occurrences::Occurrences;
use propagator::{Conflict, Propagator};
use replay::Replay;
use variables::Variables;
use writer::Writer;

/// Compaction costs a pass over all watch lists, which this many deleted words for each variable repay.
const COMPACTION_WORDS: usize = 8;

pub struct Elaborator {
    format: Format,
    writer: Writer,
    variables: Variables,
    database: Database,
    replay: Replay,
    propagator: Propagator,
    occurrences: Occurrences,
    refuted: bool,
    /// How many steps have come without sufficient antecedents.
    pub unexplained: u64,
    /// The clause in hand, in dense numbers and without repeated literals.
    inner: Vec<Lit>,
    hints: Vec<Number>,
    keys: Vec<u64>,
    places: Vec<Place>,
}

impl Elaborator {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            writer: Writer::new(format),
            variables: Variables::default(),
            database: Database::default(),
            replay: Replay::default(),
            propagator: Propagator::default(),
            occurrences: Occurrences::default(),
            refuted: false,
            unexplained: 0,
            inner: Vec::new(),
            hints: Vec::new(),
            keys: Vec::new(),
            places: Vec::new(),
        }
    }

    pub fn set_renaming(&mut self, renaming: Renaming) {
        self.writer.renaming = Some(renaming);
    }

    pub fn set_input(&mut self, cnf: &Cnf) -> io::Result<()> {
        self.writer.expect_inputs(cnf.len() as u64);
        self.variables = Variables::of(cnf);
        self.database.reserve(cnf.len(), cnf.literals().len());
        let mut later = cnf.clauses().skip(LOOKAHEAD);
        cnf.clauses().try_for_each(|clause| {
            later.next().inspect(|clause| self.database.prefetch(fingerprint(clause)));
            self.add_input(clause, fingerprint(clause))
        })
    }

    pub fn write(&mut self, steps: &Steps, stream: &mut dyn Write) -> io::Result<()> {
        let mut later = steps.fingerprints().iter();
        later.by_ref().take(LOOKAHEAD).for_each(|&clause| self.database.prefetch(clause));
        for step in steps.iter() {
            later.by_ref().take(1 + step.cited.len()).for_each(|&clause| self.database.prefetch(clause));
            self.apply(step)?;
            if self.writer.is_full() {
                self.writer.drain(stream)?;
            }
        }
        if self.database.is_wasteful(COMPACTION_WORDS * self.variables.len()) {
            self.database.compact();
            self.propagator.forget_places();
            self.occurrences.forget_places();
        }
        self.writer.drain(stream)
    }

    pub fn finish(&mut self, stream: &mut dyn Write) -> io::Result<()> {
        log::debug!("the tracer has searched for the antecedents of {} steps", self.unexplained);
        self.writer.finish(stream)
    }

    fn apply(&mut self, step: Step) -> io::Result<()> {
        match step.rule {
            Rule::Input => self.add_input(step.clause, step.fingerprint)?,
            _ if self.refuted => (),
            Rule::Chain | Rule::Implied | Rule::Unhinted | Rule::Rat | Rule::VeripbClause => {
                self.add_lemma(step)?
            }
            Rule::VeripbLines if self.look_up(step.cited) => {
                _ = self.writer.add_veripb(step.text, &self.hints)
            }
            Rule::VeripbLines => return Err(io::Error::other("internal error: a cited clause is missing")),
            Rule::Hold(holders) => self.database.hold(step.fingerprint, holders),
            Rule::Delete => {
                _ = self.database.release(step.fingerprint).map(|number| self.writer.delete(number))
            }
        }
        Ok(())
    }

    /// In LRAT, an input clause that the database does not keep is deleted at once, since a RAT step
    /// would have to cover it. One that repeats a literal is replaced: cake_lpr never finds it unit.
    fn add_input(&mut self, clause: &[Lit], fingerprint: u64) -> io::Result<()> {
        let number = self.writer.next_input();
        if self.refuted {
            return Ok(());
        }
        let is_lrat = !self.format.has_cutting_planes();
        match self.take_in_hand(clause, fingerprint, false) {
            Some(key) if clause.is_empty() || is_lrat && self.inner.len() < clause.len() => {
                self.hints = vec![number];
                self.write_in_hand(key, clause)?;
            }
            Some(key) => return self.insert(key, number),
            None => (),
        }
        if is_lrat && !self.refuted {
            self.writer.delete(number);
        }
        Ok(())
    }

    fn add_lemma(&mut self, step: Step) -> io::Result<()> {
        let Step { rule, clause, fingerprint, cited, text } = step;
        let Some(mut key) = self.take_in_hand(clause, fingerprint, rule == Rule::Chain) else {
            return Ok(());
        };
        let is_explained = match rule {
            Rule::VeripbClause => {
                let number = self.writer.add_veripb(text, &[]);
                return self.insert(key, number);
            }
            // An unhinted step cites nothing, and so gets no hints.
            Rule::Chain | Rule::Unhinted => self.look_up(cited),
            Rule::Rat => self.is_blocked(),
            _ => self.follows_from(cited),
        };
        if !is_explained {
            self.unexplained += 1;
            // The units that come to light take the clause's place in hand, and may include it.
            if self.catch_up()? {
                let Some(new_key) = self.take_in_hand(clause, fingerprint, false).filter(|_| !self.refuted)
                else {
                    return Ok(());
                };
                key = new_key;
            }
            self.find_antecedents()?;
        }
        self.write_in_hand(key, clause)
    }

    /// Returns a key for the clause, unless it is a tautology or is in the proof already. Unless it is
    /// known to be tidy, this also begins its replay.
    #[inline]
    fn take_in_hand(&mut self, clause: &[Lit], mut key: u64, is_tidy: bool) -> Option<u64> {
        self.variables.translate(clause, &mut self.inner);
        self.propagator.grow(self.variables.len());
        if !is_tidy && !self.replay.begin(&mut self.inner, self.variables.len()) {
            return None;
        }
        if self.inner.len() < clause.len() {
            let alias = std::mem::replace(&mut key, fingerprint(&self.tidied()));
            self.database.add_alias(alias, key);
        }
        self.database.hold_or_make_key(key, &self.inner)
    }

    /// The clause in hand, as the proof has it.
    #[cold]
    fn tidied(&self) -> Vec<Lit> {
        self.inner.iter().map(|&lit| self.variables.public(lit)).collect()
    }

    /// Adds the clause in hand, which came as `clause`, with the hints.
    #[inline]
    fn write_in_hand(&mut self, key: u64, clause: &[Lit]) -> io::Result<()> {
        let tidied = (self.inner.len() < clause.len()).then(|| self.tidied());
        let number = self.writer.add(tidied.as_deref().unwrap_or(clause), &self.hints);
        self.insert(key, number)
    }

    fn insert(&mut self, key: u64, number: Number) -> io::Result<()> {
        match self.inner[..] {
            [] => self.refuted = true,
            [unit] => self.propagator.fix(unit, key),
            _ => (),
        }
        self.database.insert(key, number, &self.inner)
    }

    /// Makes the cited clauses the hints, and says whether all are in the proof.
    fn look_up(&mut self, cited: &[u64]) -> bool {
        self.hints.clear();
        self.hints.extend(cited.iter().map_while(|&clause| Some(self.database.find(clause)?.number)));
        self.hints.len() == cited.len()
    }

    /// Finds the hints among the cited clauses and the units, if they suffice.
    fn follows_from(&mut self, cited: &[u64]) -> bool {
        self.hints.clear();
        self.replay.refutes(cited, &self.database, &self.propagator, &mut self.hints)
            || self.follows_in_another_order(cited)
    }

    #[inline(never)]
    fn follows_in_another_order(&mut self, cited: &[u64]) -> bool {
        self.places.clear();
        self.places.extend(cited.iter().filter_map(|&clause| Some(self.database.find(clause)?.place)));
        self.places.iter().for_each(|&place| self.database.prefetch_clause(place));
        self.hints.clear();
        let level = self.propagator.level();
        let conflict = self
            .propagator
            .assume_false(self.inner.iter().copied())
            .or_else(|| self.propagator.follow(&mut self.places, &self.database).map(Conflict::Clause));
        conflict.into_iter().for_each(|conflict| self.explain(conflict));
        self.propagator.undo(level);
        conflict.is_some()
    }

    /// Finds the hints if every resolvent on the first literal is a tautology, as in a definition.
    fn is_blocked(&mut self) -> bool {
        let Some(&pivot) = self.inner.first().filter(|_| self.format.has_rat()) else { return false };
        let Self { propagator, database, .. } = self;
        let level = propagator.level();
        let candidates = self.occurrences.of(!pivot, database);
        let is_tautology = |propagator: &Propagator, candidate| {
            database.literals(candidate).any(|lit| lit != !pivot && propagator.is_given(lit))
        };
        let is_blocked = propagator.assume_false(self.inner.iter().copied()).is_none()
            && candidates.iter().all(|&candidate| is_tautology(propagator, candidate));
        propagator.undo(level);
        self.hints.clear();
        if is_blocked {
            let numbers = candidates.iter().map(|&candidate| database.number(database.key(candidate)));
            self.hints.extend(numbers.map(Number::as_candidate));
        }
        is_blocked
    }

    /// Readies the propagator, and proves what the units imply. Says whether that took any step.
    fn catch_up(&mut self) -> io::Result<bool> {
        let mut implied = Vec::new();
        let conflict = self.propagator.catch_up(&mut self.database, &mut implied);
        for &(unit, reason) in &implied {
            self.add_by_units(&[self.variables.public(unit)], reason)?;
        }
        if let Some(conflict) = conflict {
            self.add_by_units(&[], conflict)?;
        }
        Ok(conflict.is_some() || !implied.is_empty())
    }

    /// Adds what is left of `reason` without the literals that units make false.
    fn add_by_units(&mut self, clause: &[Lit], reason: Place) -> io::Result<()> {
        let Some(key) = self.take_in_hand(clause, fingerprint(clause), true) else { return Ok(()) };
        self.propagator.explain_by_units(reason, &self.database, &mut self.keys);
        self.hints.clear();
        self.hints.extend(self.keys.drain(..).map(|key| self.database.number(key)));
        self.write_in_hand(key, clause)
    }

    /// Finds the hints by propagating over all clauses.
    fn find_antecedents(&mut self) -> io::Result<()> {
        self.hints.clear();
        let level = self.propagator.level();
        let clause = std::mem::take(&mut self.inner);
        // A VeriPB step may rest on constraints that are no clauses. It then goes without hints.
        let is_valid = self.refutes(&clause)
            || self.format.has_cutting_planes()
            || self.format.has_rat() && clause.first().is_some_and(|&pivot| self.refutes_resolvents(pivot));
        self.propagator.undo(level);
        self.inner = clause;
        if is_valid {
            return Ok(());
        }
        let numbers = Vec::from_iter(self.tidied().into_iter().map(Lit::to_dimacs));
        Err(io::Error::other(format!("internal error: the lemma {numbers:?} does not follow")))
    }

    /// Makes `clause` false as well, and appends the hints if that leads to a conflict.
    fn refutes(&mut self, clause: &[Lit]) -> bool {
        let conflict = self.propagator.assume_false(clause.iter().copied());
        let conflict =
            conflict.or_else(|| self.propagator.propagate(&mut self.database).map(Conflict::Clause));
        conflict.inspect(|&conflict| self.explain(conflict)).is_some()
    }

    fn refutes_resolvents(&mut self, pivot: Lit) -> bool {
        let level = self.propagator.level();
        let mut others = Vec::new();
        self.occurrences.of(!pivot, &self.database).to_vec().into_iter().all(|candidate| {
            self.hints.push(self.database.number(self.database.key(candidate)).as_candidate());
            others.clear();
            others.extend(self.database.literals(candidate).filter(|&lit| lit != !pivot));
            let is_refuted = self.refutes(&others);
            self.propagator.undo(level);
            is_refuted
        })
    }

    fn explain(&mut self, conflict: Conflict) {
        self.propagator.explain(conflict, &self.database, &mut self.keys);
        self.hints.extend(self.keys.drain(..).map(|key| self.database.number(key)));
    }
}
