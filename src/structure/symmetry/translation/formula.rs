//! The clauses that the proof holds during a translation, and the names of their variables.
//!
//! Literals are those of the input throughout, and get their present names only on the way out.
//!
//! Invariant: between steps, each literal that unit propagation implies has a unit clause in the proof,
//! and each clause that it satisfies has been deleted. The name of its variable no longer changes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::cnf::{Cnf, Lit, Var, normalize};
use crate::proof::Tracer;
use crate::structure::Task;
use crate::structure::symmetry::step::Step;

pub(super) struct Clause {
    /// Where its literals are.
    pub places: Range<usize>,
    /// How many of them are not false.
    open: usize,
    pub is_live: bool,
    /// The proof still has it as the input had it.
    pub is_original: bool,
}

pub(super) struct Translator<'a, 't> {
    pub task: &'a mut Task<'t>,
    /// The input without tautologies and repeated literals. Its clauses are the first of `clauses`.
    input: Cnf,
    pub literals: Vec<Lit>,
    pub clauses: Vec<Clause>,
    /// By literal, its clauses. Some may be dead.
    pub occurrences: Vec<Vec<u32>>,
    /// The clauses that steps have added, as they gave them.
    added: FxHashMap<Vec<Lit>, u32>,
    is_true: Vec<bool>,
    unpropagated: Vec<Lit>,
    is_refuted: bool,
    pub names: Vec<Var>,
    /// For each variable, the name that it had last. Using it again keeps the checker's tables small.
    pub spare_names: Vec<Option<Var>>,
    /// The variables that say which repair applies. Each step defines them anew.
    pub selectors: Vec<Lit>,
    /// By variable, a bit for each repair of the present step that moves it.
    pub cases: Vec<u64>,
    /// Scratch space for a lemma.
    pub lemma: Vec<Lit>,
}

impl<'a, 't> Translator<'a, 't> {
    /// `task` must have a proof. `None` if the work is stopped, and then nothing has been written.
    pub fn new(task: &'a mut Task<'t>) -> Option<Self> {
        let variables = task.variables;
        let input = task.cnf.tidied();
        let mut translator = Self {
            task,
            input: Cnf::default(),
            literals: Vec::new(),
            clauses: Vec::new(),
            occurrences: vec![Vec::new(); 2 * variables],
            added: FxHashMap::default(),
            is_true: vec![false; 2 * variables],
            unpropagated: Vec::new(),
            is_refuted: false,
            names: Var::range(variables).collect(),
            spare_names: vec![None; variables],
            selectors: Vec::new(),
            cases: vec![0; variables],
            lemma: Vec::new(),
        };
        let Some(input) = input else {
            translator.refute();
            return Some(translator);
        };
        for clause in input.clauses() {
            if translator.task.budget.is_stopped() {
                return None;
            }
            translator.store(clause, true);
        }
        input.clauses().filter(|clause| clause.len() == 1).for_each(|unit| translator.assign(unit[0]));
        translator.input = input;
        translator.propagate();
        Some(translator)
    }

    pub fn proof(&mut self) -> &mut Tracer {
        self.task.proof.as_deref_mut().expect("only a proof needs a translation")
    }

    /// Whether the proof ends in the empty clause.
    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true[lit.index()] && !self.is_true[(!lit).index()]
    }

    pub fn literals_of(&self, index: u32) -> &[Lit] {
        &self.literals[self.clauses[index as usize].places.clone()]
    }

    pub fn open_literals(&self, index: u32) -> impl Iterator<Item = Lit> {
        self.literals_of(index).iter().copied().filter(|&lit| self.is_open(lit))
    }

    pub fn name(&self, lit: Lit) -> Lit {
        self.names[lit.var().index()].lit(lit.is_positive())
    }

    pub fn named(&self, clause: &[Lit]) -> Vec<Lit> {
        clause.iter().map(|&lit| self.name(lit)).collect()
    }

    /// Writes a step. Returns false, and leaves the clauses as they were, if the formula is refuted
    /// already or the work is stopped.
    pub fn take(&mut self, step: &Step) -> bool {
        if self.is_refuted {
            return false;
        }
        match step {
            Step::Implied(clause) | Step::Flipped(clause) => {
                let named = self.named(clause);
                match step {
                    Step::Implied(_) => self.proof().add(&named),
                    _ => self.proof().add_rat(&named),
                }
                self.adopt(clause);
            }
            Step::Repaired(repairs) => {
                if !self.swap(repairs) {
                    return false;
                }
                repairs.iter().for_each(|repair| self.adopt(&repair.clause));
            }
            Step::Deleted(clause) => {
                let index = self.added.remove(clause).expect("only added clauses are deleted");
                self.delete(index);
            }
        }
        true
    }

    /// Gives each variable its own name back, and leaves the proof with the input and `kept`.
    pub fn restore(mut self, kept: &Cnf) {
        let mut equivalences = Vec::new();
        for own in Var::range(self.names.len()).map(Var::positive) {
            let name = self.name(own);
            if name != own && self.is_open(own) {
                equivalences.extend([[own, !name], [!own, name]]);
            } else if name != own {
                let unit = own.negated_if(!self.is_true[own.index()]);
                self.proof().add_rat(&[unit]);
            }
        }
        equivalences.iter().for_each(|clause| self.proof().add_rat(clause));
        let input = std::mem::take(&mut self.input);
        for (index, clause) in input.clauses().enumerate() {
            if !self.clauses[index].is_original {
                self.proof().add(clause);
            }
        }
        kept.clauses().filter(|clause| clause.len() > 1).for_each(|clause| self.proof().add(clause));
        for index in 0..self.clauses.len() {
            if !self.clauses[index].is_original {
                self.delete(index as u32);
            }
        }
        equivalences.iter().for_each(|clause| self.proof().delete(clause));
    }

    /// A name can be defined anew only if no clause has it, not even a tautology.
    pub fn delete_tautologies(&mut self) {
        let is_refuted = self.is_refuted;
        let mut sorted = Vec::new();
        for clause in self.task.cnf.clauses().filter(|_| !is_refuted) {
            clause.clone_into(&mut sorted);
            if !normalize(&mut sorted) {
                self.proof().delete(&sorted);
            }
        }
    }

    fn store(&mut self, clause: &[Lit], is_original: bool) {
        let index = self.clauses.len() as u32;
        clause.iter().for_each(|lit| self.occurrences[lit.index()].push(index));
        let start = self.literals.len();
        self.literals.extend_from_slice(clause);
        let open = clause.iter().filter(|&&lit| !self.is_true[(!lit).index()]).count();
        self.clauses.push(Clause { places: start..self.literals.len(), open, is_live: true, is_original });
    }

    /// Takes note of a clause that the proof has just gained.
    fn adopt(&mut self, clause: &[Lit]) {
        match *clause {
            [] => self.is_refuted = true,
            [unit] => self.assign(unit),
            _ => {
                debug_assert!(clause.iter().all(|&lit| self.is_open(lit)));
                self.added.insert(clause.to_vec(), self.clauses.len() as u32);
                self.store(clause, false);
            }
        }
        self.propagate();
    }

    fn assign(&mut self, lit: Lit) {
        if self.is_true[(!lit).index()] {
            self.refute();
        } else if !std::mem::replace(&mut self.is_true[lit.index()], true) {
            self.unpropagated.push(lit);
        }
    }

    fn refute(&mut self) {
        if !std::mem::replace(&mut self.is_refuted, true) {
            self.proof().add(&[]);
        }
    }

    fn propagate(&mut self) {
        while !self.is_refuted
            && let Some(lit) = self.unpropagated.pop()
        {
            for index in std::mem::take(&mut self.occurrences[lit.index()]) {
                self.delete(index);
            }
            for index in std::mem::take(&mut self.occurrences[(!lit).index()]) {
                self.shorten(index);
            }
        }
    }

    fn shorten(&mut self, index: u32) {
        let clause = &mut self.clauses[index as usize];
        clause.open -= 1;
        if !clause.is_live || clause.open > 1 || self.is_refuted {
            return;
        }
        let literals = &self.literals[clause.places.clone()];
        match literals.iter().copied().find(|&lit| !self.is_true[(!lit).index()]) {
            None => self.refute(),
            Some(unit) if self.is_open(unit) => {
                let name = self.name(unit);
                self.proof().add(&[name]);
                self.assign(unit);
            }
            Some(_) => {}
        }
    }

    /// Deletes a clause from the proof, unless it is a unit or gone already.
    fn delete(&mut self, index: u32) {
        let clause = &mut self.clauses[index as usize];
        if std::mem::replace(&mut clause.is_live, false) && clause.places.len() > 1 {
            clause.is_original = false;
            let places = clause.places.clone();
            let named = self.named(&self.literals[places]);
            self.proof().delete(&named);
        }
    }
}
