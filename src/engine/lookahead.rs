//! DPLL with lookahead (Heule and van Maaren, Handbook of Satisfiability), for small uniform random
//! formulas. There learned clauses are nearly useless, and a well-chosen split is everything.
//!
//! Invariant: each literal on the trail follows by unit propagation from the cube, the decisions, the
//! clauses and the lemmas that are in the proof.

use crate::cnf::{Cnf, Lit, LitMap, Model, Var, VarMap};
use crate::common::{Stop, fingerprint};
use crate::proof::Tracer;

/// How much more a clause weighs than one with a further literal, for 3-SAT and for longer clauses.
const SHORTNESS: [f32; 2] = [3.3, 5.0];
/// Keeps the product of a clause's weights within the range of an `f32`.
const MAX_WEIGHT: f32 = 1e6;
/// One free variable in this many is looked ahead on, and at least the second number of them.
const CANDIDATE_SHARE: usize = 8;
const LEAST_CANDIDATES: usize = 8;
/// The steps that the weights need to settle after a jump to another part of the tree.
const SETTLING_STEPS: usize = 2;

#[derive(Clone)]
struct Level {
    decision: Lit,
    trail_len: usize,
    lemma_count: usize,
    /// The clauses that were unsatisfied before the decision.
    open_len: usize,
}

/// The clause at `index` among those of a literal.
#[derive(Clone, Copy, Default)]
struct Occurrence {
    lit: Lit,
    index: u32,
}

/// Why a literal is true. Only a proof asks.
#[derive(Clone, Copy)]
enum Reason {
    /// It is in the cube, a decision, or being looked ahead on.
    Assumed,
    Clause(Occurrence),
    /// The fingerprint of a lemma, whose other literals are assumed false.
    Lemma(u64),
}

#[derive(Clone)]
pub struct Lookahead {
    len: usize,
    /// The clauses end to end, the unsatisfied ones first.
    clauses: Vec<Lit>,
    open_len: usize,
    /// For each literal, the other literals of its clauses, end to end.
    others: LitMap<Vec<Lit>>,
    /// Zero for a true literal, the shortness for a false one, and otherwise how strongly making it
    /// true would constrain the rest. A clause's weight is the product over its literals.
    factors: LitMap<f32>,
    weights: LitMap<f32>,
    values: LitMap<i8>,
    reasons: VarMap<Reason>,
    trail: Vec<Lit>,
    /// The clause that the last failed propagation has made false.
    conflict: Occurrence,
    /// The literals that the search takes for granted.
    cube: Vec<Lit>,
    cube_has_conflict: bool,
    levels: Vec<Level>,
    lemmas: Vec<Vec<Lit>>,
    /// The variables whose reasons a conflict needs. All are false between lemmas.
    needed: VarMap<bool>,
    antecedents: Vec<u64>,
    pub ticks: u64,
    pub nodes: u64,
}

pub enum CubeAnswer {
    Satisfiable(Model),
    /// The proof, if any, has the negation of the cube.
    Unsatisfiable,
}

impl Lookahead {
    /// All clauses must have the same number of distinct variables, three or more.
    pub fn new(cnf: &Cnf) -> Self {
        let (len, variables) = (cnf.clause(0).len(), cnf.variables());
        assert!(len >= 3 && cnf.clauses().all(|clause| clause.len() == len));
        let mut others = LitMap::filled(variables, Vec::new());
        for clause in cnf.clauses() {
            clause.iter().for_each(|&lit| others[lit].extend(clause.iter().filter(|&&other| other != lit)));
        }
        Self {
            len,
            clauses: cnf.literals().to_vec(),
            open_len: cnf.len(),
            others,
            factors: LitMap::filled(variables, 1.0),
            weights: LitMap::filled(variables, 1.0),
            values: LitMap::filled(variables, 0),
            reasons: VarMap::filled(variables, Reason::Assumed),
            trail: Vec::new(),
            conflict: Occurrence::default(),
            cube: Vec::new(),
            cube_has_conflict: false,
            levels: Vec::new(),
            lemmas: Vec::new(),
            needed: VarMap::filled(variables, false),
            antecedents: Vec::new(),
            ticks: 0,
            nodes: 0,
        }
    }

    /// Starts again, among the assignments that extend `cube`.
    pub fn restrict(&mut self, cube: &[Lit]) {
        self.undo(0);
        self.levels.clear();
        self.lemmas.clear();
        self.open_len = self.clauses.len() / self.len;
        self.cube = cube.to_vec();
        self.cube_has_conflict = !cube.iter().all(|&lit| match self.values[lit] {
            0 => self.propagate(lit, Reason::Assumed).is_some(),
            value => value > 0,
        });
        // A checker starts out with the whole cube, even the literals that earlier ones imply.
        cube.iter().for_each(|lit| self.reasons[lit.var()] = Reason::Assumed);
        (0..SETTLING_STEPS).for_each(|_| self.weigh());
    }

    /// Where the search under `cube` would split first, unless it ends before. Restrict it afterwards.
    pub fn first_decision(&mut self, cube: &[Lit]) -> Option<Lit> {
        self.restrict(cube);
        let mut is_open = !self.cube_has_conflict;
        while is_open && self.levels.is_empty() {
            self.weigh();
            is_open = self.open_len > 0 && self.split(None);
        }
        self.levels.first().map(|level| level.decision)
    }

    /// Searches until `ticks` reaches `limit`.
    pub fn search(&mut self, limit: u64, mut proof: Option<&mut Tracer>, stop: &Stop) -> Option<CubeAnswer> {
        if self.cube_has_conflict {
            proof.into_iter().for_each(|proof| proof.add(&self.lemma(None)));
            return Some(CubeAnswer::Unsatisfiable);
        }
        while self.ticks < limit && !stop.is_raised() {
            self.nodes += 1;
            self.weigh();
            if self.open_len == 0 {
                let values = Var::range(self.values.variables()).map(|var| self.values[var.positive()] > 0);
                return Some(CubeAnswer::Satisfiable(Model::from_values(values.collect())));
            }
            if !self.split(proof.as_deref_mut()) && !self.backtrack(proof.as_deref_mut()) {
                return Some(CubeAnswer::Unsatisfiable);
            }
        }
        None
    }

    fn shortness(&self) -> f32 {
        SHORTNESS[(self.len > 3) as usize]
    }

    /// Sets the satisfied clauses aside, and takes one more step towards the recursive weights.
    fn weigh(&mut self) {
        let free = Lit::range(self.values.variables()).filter(|&lit| self.values[lit] == 0);
        let (count, total) =
            free.fold((0.0, 0.0), |(count, total), lit| (count + 1.0, total + self.weights[lit]));
        for lit in Lit::range(self.values.variables()) {
            let if_free = self.weights[lit] * count / total;
            self.factors[lit] = [self.shortness(), if_free, 0.0][(self.values[lit] + 1) as usize];
            self.weights[lit] = 0.1;
        }
        self.ticks += (self.open_len * self.len / 4) as u64;
        let mut index = 0;
        while index < self.open_len {
            let (clause, later) =
                self.clauses[index * self.len..self.open_len * self.len].split_at_mut(self.len);
            if clause.iter().fold(false, |satisfied, &lit| satisfied | (self.values[lit] > 0)) {
                later.rchunks_mut(self.len).take(1).for_each(|last| clause.swap_with_slice(last));
                self.open_len -= 1;
                continue;
            }
            let product: f32 = clause.iter().map(|&lit| self.factors[lit]).product();
            clause.iter().for_each(|&lit| self.weights[!lit] += product / self.factors[lit]);
            index += 1;
        }
        self.weights.values_mut().iter_mut().for_each(|weight| *weight = weight.min(MAX_WEIGHT));
    }

    fn candidates(&self) -> Vec<Var> {
        let mut free: Vec<Var> =
            Var::range(self.values.variables()).filter(|var| self.values[var.positive()] == 0).collect();
        let count = (free.len() / CANDIDATE_SHARE).max(LEAST_CANDIDATES).min(free.len());
        let rank = |var: &Var| {
            std::cmp::Reverse((self.weights[var.positive()] * self.weights[var.negative()]).to_bits())
        };
        free.select_nth_unstable_by_key(count - 1, rank);
        free.truncate(count);
        free.sort_unstable_by_key(rank);
        free
    }

    /// Looks ahead on the candidates. If none fails, decides the one that constrains both branches
    /// most. Says whether the trail is free of conflict.
    fn split(&mut self, mut proof: Option<&mut Tracer>) -> bool {
        let before = self.trail.len();
        let mut best: Option<(f32, Lit)> = None;
        for var in self.candidates() {
            if self.values[var.positive()] != 0 {
                continue;
            }
            let positive = self.look(var.positive(), proof.as_deref_mut());
            match positive
                .and_then(|positive| Ok((positive, self.look(var.negative(), proof.as_deref_mut())?)))
            {
                Ok((positive, negative)) => {
                    let score = (1.0 + positive) * (1.0 + negative);
                    best = best
                        .filter(|&(most, _)| most >= score)
                        .or(Some((score, var.lit(positive < negative))));
                }
                Err((implied, reason)) if self.propagate(implied, reason).is_none() => return false,
                Err(_) => (),
            }
        }
        let Some((_, decision)) = best.filter(|_| self.trail.len() == before) else { return true };
        self.levels.push(Level {
            decision,
            trail_len: before,
            lemma_count: self.lemmas.len(),
            open_len: self.open_len,
        });
        self.propagate(decision, Reason::Assumed).is_some()
    }

    /// How much making `lit` true would shorten the clauses. If that fails, its negation and the reason.
    fn look(&mut self, lit: Lit, proof: Option<&mut Tracer>) -> Result<f32, (Lit, Reason)> {
        let before = self.trail.len();
        let reduction =
            self.propagate(lit, Reason::Assumed).ok_or_else(|| (!lit, self.add_lemma(Some(!lit), proof)));
        self.undo(before);
        reduction
    }

    fn propagate(&mut self, lit: Lit, reason: Reason) -> Option<f32> {
        self.reasons[lit.var()] = reason;
        // A known width lets the compiler unroll the loop over a clause.
        match self.len {
            3 => self.propagate_with(lit, 2),
            5 => self.propagate_with(lit, 4),
            len => self.propagate_with(lit, len - 1),
        }
    }

    #[inline(always)]
    fn propagate_with(&mut self, lit: Lit, width: usize) -> Option<f32> {
        let mut next = self.trail.len();
        let mut reduction = 0.0;
        assign(lit, &mut self.values, &mut self.trail);
        while let Some(&assigned) = self.trail.get(next) {
            next += 1;
            self.ticks += 1 + self.others[!assigned].len() as u64 / 8;
            for (index, rest) in self.others[!assigned].chunks_exact(width).enumerate() {
                let (sum, highest) = rest.iter().fold((0, -1), |(sum, highest), &lit| {
                    (sum + self.values[lit] as isize, self.values[lit].max(highest))
                });
                let unsatisfied = highest < 1;
                if unsatisfied & (sum <= 1 - width as isize) {
                    let clause = Occurrence { lit: !assigned, index: index as u32 };
                    let Some(&unit) = rest.iter().find(|&&lit| self.values[lit] == 0) else {
                        self.conflict = clause;
                        return None;
                    };
                    self.reasons[unit.var()] = Reason::Clause(clause);
                    assign(unit, &mut self.values, &mut self.trail);
                } else {
                    reduction +=
                        unsatisfied as u8 as f32 * rest.iter().map(|&lit| self.factors[lit]).product::<f32>();
                }
            }
        }
        Some(reduction)
    }

    fn undo(&mut self, trail_len: usize) {
        self.trail.drain(trail_len..).for_each(|lit| (self.values[lit], self.values[!lit]) = (0, 0));
    }

    /// After a conflict, flips the latest decision that can be. Says whether there was one.
    fn backtrack(&mut self, mut proof: Option<&mut Tracer>) -> bool {
        loop {
            let reason = self.add_lemma(None, proof.as_deref_mut());
            let Some(level) = self.levels.pop() else { return false };
            if let Some(proof) = proof.as_deref_mut() {
                let subsumed = level.lemma_count..self.lemmas.len() - 1;
                self.lemmas.drain(subsumed).for_each(|lemma| proof.delete(&lemma));
            }
            self.undo(level.trail_len);
            self.open_len = level.open_len;
            if self.propagate(!level.decision, reason).is_some() {
                return true;
            }
        }
    }

    /// Says that the cube and the decisions imply a literal, or a conflict.
    fn lemma(&self, implied: Option<Lit>) -> Vec<Lit> {
        let assumed = self.levels.iter().rev().map(|level| &level.decision).chain(&self.cube);
        implied.into_iter().chain(assumed.map(|&lit| !lit)).collect()
    }

    /// Logs the lemma of the present conflict, and returns it as a reason.
    fn add_lemma(&mut self, implied: Option<Lit>, proof: Option<&mut Tracer>) -> Reason {
        let Some(proof) = proof else { return Reason::Lemma(0) };
        let lemma = self.lemma(implied);
        if proof.wants_antecedents() {
            self.explain();
        }
        proof.add_chain(&lemma, &self.antecedents);
        let reason = Reason::Lemma(fingerprint(&lemma));
        self.lemmas.push(lemma);
        reason
    }

    /// Finds the clauses that lead to the conflict, in the order of propagation.
    fn explain(&mut self) {
        self.antecedents.clear();
        self.cite(self.conflict);
        for position in (0..self.trail.len()).rev() {
            let var = self.trail[position].var();
            if self.needed[var] {
                match self.reasons[var] {
                    Reason::Assumed => (),
                    Reason::Clause(clause) => self.cite(clause),
                    Reason::Lemma(lemma) => self.antecedents.push(lemma),
                }
                self.needed[var] = false;
            }
        }
        self.antecedents.reverse();
    }

    #[inline]
    fn cite(&mut self, Occurrence { lit, index }: Occurrence) {
        let rest = &self.others[lit][index as usize * (self.len - 1)..][..self.len - 1];
        rest.iter().chain([&lit]).for_each(|lit| self.needed[lit.var()] = true);
        self.antecedents.push(fingerprint(rest).wrapping_add(fingerprint(&[lit])));
    }
}

#[inline(always)]
fn assign(lit: Lit, values: &mut LitMap<i8>, trail: &mut Vec<Lit>) {
    (values[lit], values[!lit]) = (1, -1);
    trail.push(lit);
}
