//! Bounded variable addition, also called factoring.
//!
//! If the formula has the clause `l ∨ Q` for each of m literals `l` and each of n *quotients* `Q`, a new variable
//! `x` replaces those m·n clauses by m + n: `x ∨ l` and `¬x ∨ Q`. Every model extends to the new variable. The
//! literals are chosen greedily, and ties go to the one that is best connected to the first (Haberlandt, Green,
//! Heule, SAT 2023).
//!
//! It runs while the watches are down, on a refreshed store without repeated binary clauses.

mod grid;

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::cnf::{Lit, LitMap, Var};
use crate::engine::store::{ClauseRef, Kind, Lists, Store};
use crate::proof::Tracer;
use grid::Grid;

/// Longer clauses seldom differ in one literal only.
const MAX_LEN: usize = 5;
/// The tie-break compares at most this many literals, and follows this many neighbours of a variable.
const MAX_TIED: usize = 16;
const MAX_NEIGHBOURS: usize = 64;
/// About what a clause costs between two rounds of simplification, and so what saving it earns.
const TICKS_PER_SAVED_CLAUSE: u64 = 100;

/// A clause, seen from one of its literals.
#[derive(Clone, Copy)]
enum Quotient {
    Binary(Lit),
    Long(ClauseRef),
}

/// The clause that has `lit` in place of the first literal in quotient number `row`.
#[derive(Clone, Copy)]
struct Match {
    lit: Lit,
    row: u32,
    clause: Quotient,
}

struct Factorer {
    occurrences: Lists<ClauseRef>,
    present: LitMap<bool>,
    /// The literals that the quotient in hand has been matched with.
    matched: LitMap<bool>,
    grid: Grid,
    least_saving: usize,
    /// Literals by how often they occurred when they were queued.
    agenda: BinaryHeap<(usize, Lit)>,
    quotients: Vec<Quotient>,
    matches: Vec<Match>,
    /// By variable, the paths of two edges from the first literal's in the incidence graph.
    paths: FxHashMap<Var, u64>,
    connections: FxHashMap<Var, u64>,
}

/// A new variable must save more than `least_saving` clauses, or elimination would undo it.
pub fn run(store: &mut Store, least_saving: usize) {
    let variables = store.variables();
    let mut factorer = Factorer {
        occurrences: store.occurrences(MAX_LEN),
        present: LitMap::filled(variables, false),
        matched: LitMap::filled(variables, false),
        grid: Grid::default(),
        least_saving,
        agenda: BinaryHeap::new(),
        quotients: Vec::new(),
        matches: Vec::new(),
        paths: FxHashMap::default(),
        connections: FxHashMap::default(),
    };
    Lit::range(variables)
        .filter(|lit| store.flags[lit.var()].factor_due)
        .for_each(|lit| factorer.schedule(lit, store));
    while let Some((queued_with, lit)) = factorer.agenda.pop() {
        if store.is_out_of_ticks() || !store.can_add_variable() {
            break;
        }
        factorer.occurrences.retain(lit, |clause| !store.clauses.arena[clause].is_garbage());
        if factorer.count(lit, store) < queued_with {
            factorer.schedule(lit, store);
            continue;
        }
        store.flags[lit.var()].factor_due = false;
        factorer.find_matches(lit, store);
        if let Some((literals, rows)) = factorer.best_product(lit, store) {
            factorer.replace(&literals, &rows, store);
        }
    }
}

impl Factorer {
    fn count(&self, lit: Lit, store: &Store) -> usize {
        self.occurrences[lit].len() + store.clauses.binaries[lit].len()
    }

    fn schedule(&mut self, lit: Lit, store: &Store) {
        // A product of m literals and n quotients is found from either side, and its longer side is above this.
        if self.count(lit, store) > 2.max(self.least_saving.isqrt()) {
            self.agenda.push((self.count(lit, store), lit));
        }
    }

    fn find_matches(&mut self, first: Lit, store: &mut Store) {
        self.quotients.clear();
        self.quotients.extend(store.clauses.binaries[first].iter().map(|&other| Quotient::Binary(other)));
        self.quotients.extend(self.occurrences[first].iter().map(|&clause| Quotient::Long(clause)));
        self.matches.clear();
        for row in 0..self.quotients.len() as u32 {
            if store.is_out_of_ticks() {
                break;
            }
            match self.quotients[row as usize] {
                clause @ Quotient::Binary(other) => {
                    let partners =
                        store.clauses.binaries[other].iter().filter(|lit| lit.var() != first.var());
                    self.matches.extend(partners.map(|&lit| Match { lit, row, clause }));
                    store.charge(1 + store.clauses.binaries[other].len() / 4);
                }
                Quotient::Long(clause) => self.match_long(first, row, clause, store),
            }
        }
    }

    fn match_long(&mut self, first: Lit, row: u32, clause: ClauseRef, store: &mut Store) {
        let arena = &store.clauses.arena;
        let quotient = arena[clause].literals.iter().copied().filter(|&lit| lit != first);
        let Some(rarest) = quotient.clone().min_by_key(|&lit| self.occurrences[lit].len()) else { return };
        quotient.clone().for_each(|lit| self.present[lit] = true);
        let row_start = self.matches.len();
        for &other in &self.occurrences[rarest] {
            if arena[other].len() != arena[clause].len() || arena[other].is_garbage() {
                continue;
            }
            let mut extra = arena[other].literals.iter().filter(|&&lit| !self.present[lit]);
            if let (Some(&lit), None) = (extra.next(), extra.next())
                && lit.var() != first.var()
                && !std::mem::replace(&mut self.matched[lit], true)
            {
                self.matches.push(Match { lit, row, clause: Quotient::Long(other) });
            }
        }
        self.matches[row_start..].iter().for_each(|found| self.matched[found.lit] = false);
        quotient.for_each(|lit| self.present[lit] = false);
        store.charge(1 + self.occurrences[rarest].len());
    }

    /// Takes in, one by one, the literal that keeps the most quotients, and returns the best stage.
    fn best_product(&mut self, first: Lit, store: &mut Store) -> Option<(Vec<Lit>, Vec<u32>)> {
        self.paths.clear();
        self.connections.clear();
        let mut literals = vec![first];
        self.grid.fill(&self.matches, store.variables());
        store.charge(self.matches.len() / 4);
        let mut best = (self.least_saving, 0, Vec::new());
        while let Some(next) = self.commonest(first, store) {
            literals.push(next);
            self.grid.choose(next, &self.matches);
            let rows = self.grid.rows();
            let saving = (literals.len() * rows.len()).saturating_sub(literals.len() + rows.len());
            if saving > best.0 {
                best = (saving, literals.len(), rows.collect());
            } else if saving < best.0 / 2 && best.1 > 0 {
                break;
            }
        }
        literals.truncate(best.1);
        (best.1 > 0).then_some((literals, best.2))
    }

    fn commonest(&mut self, first: Lit, store: &mut Store) -> Option<Lit> {
        store.charge(self.grid.step_ticks());
        let (most, tied) = self.grid.commonest()?;
        match tied[..] {
            [only] => Some(only),
            [any, ..] if most == 2 => Some(any),
            _ => tied
                .into_iter()
                .take(MAX_TIED)
                .rev()
                .max_by_key(|lit| self.connection(first.var(), lit.var(), store)),
        }
    }

    /// The number of paths of three edges between two variables.
    fn connection(&mut self, first: Var, other: Var, store: &mut Store) -> u64 {
        if self.paths.is_empty() {
            for near in self.neighbours(first, store) {
                self.neighbours(near, store)
                    .into_iter()
                    .for_each(|far| *self.paths.entry(far).or_default() += 1);
            }
        }
        if let Some(&known) = self.connections.get(&other) {
            return known;
        }
        let paths = self.neighbours(other, store).iter().filter_map(|near| self.paths.get(near)).sum();
        self.connections.insert(other, paths);
        paths
    }

    fn neighbours(&self, var: Var, store: &mut Store) -> Vec<Var> {
        let clauses = &store.clauses;
        let of = |lit: Lit| {
            let long = self.occurrences[lit].iter().flat_map(|&clause| &clauses.arena[clause].literals);
            clauses.binaries[lit]
                .iter()
                .chain(long)
                .map(|lit| lit.var())
                .filter(|&near| near != var)
                .take(MAX_NEIGHBOURS / 2)
        };
        let neighbours: Vec<Var> = of(var.positive()).chain(of(var.negative())).collect();
        store.charge(1 + neighbours.len() / 2);
        neighbours
    }

    fn replace(&mut self, literals: &[Lit], rows: &[u32], store: &mut Store) {
        let fresh = store.add_variable().positive();
        self.occurrences.resize(store.variables());
        self.present.resize(store.variables(), false);
        self.matched.resize(store.variables(), false);
        store.statistics.factored += 1;
        store.allow_more(
            TICKS_PER_SAVED_CLAUSE * (literals.len() * rows.len() - literals.len() - rows.len()) as u64,
        );

        // With this clause the proof defines the variable, so that the rest needs no costly RAT check.
        let definition = Vec::from_iter([fresh].iter().chain(literals).map(|&lit| !lit));
        store.trace.log(&store.names, &definition, Tracer::add_rat);
        for &lit in literals {
            store.trace.log(&store.names, &[fresh, lit], Tracer::add_rat);
            self.add(&[fresh, lit], store);
        }
        for &row in rows {
            let mut clause = vec![!fresh];
            match self.quotients[row as usize] {
                Quotient::Binary(other) => clause.push(other),
                Quotient::Long(long) => clause
                    .extend(store.clauses.arena[long].literals.iter().filter(|&&lit| lit != literals[0])),
            }
            if store.trace.wants_antecedents() {
                let quotient = store.names.fingerprint(&clause[1..]);
                for &lit in literals {
                    store.cite_all(&[quotient.wrapping_add(store.names.fingerprint(&[lit]))]);
                }
                store.cite(&definition);
            }
            store.log_derived(&clause);
            self.add(&clause, store);
        }
        store.log_deleted(&definition);
        self.delete_product(literals, rows, store);
        literals.iter().chain(&[fresh, !fresh]).for_each(|&lit| self.schedule(lit, store));
    }

    fn add(&mut self, clause: &[Lit], store: &mut Store) {
        if clause.len() == 2 {
            store.insert(clause, Kind::Irredundant);
        } else {
            let reference = store.insert_unwatched(clause);
            clause.iter().for_each(|&lit| self.occurrences.push(lit, reference));
        }
    }

    fn delete_product(&mut self, literals: &[Lit], rows: &[u32], store: &mut Store) {
        literals.iter().for_each(|&lit| self.present[lit] = true);
        let firsts = rows.iter().map(|&row| (literals[0], self.quotients[row as usize]));
        let others = self
            .matches
            .iter()
            .filter(|found| self.present[found.lit] && rows.binary_search(&found.row).is_ok());
        for (lit, clause) in firsts.chain(others.map(|found| (found.lit, found.clause))) {
            match clause {
                Quotient::Binary(other) => {
                    store.charge(
                        1 + (store.clauses.binaries[lit].len() + store.clauses.binaries[other].len()) / 32,
                    );
                    store.delete_binary(lit, other);
                }
                Quotient::Long(clause) if store.clauses.arena[clause].is_garbage() => (),
                Quotient::Long(clause) => store.delete(clause),
            }
        }
        literals.iter().for_each(|&lit| self.present[lit] = false);
    }
}
