//! Shortens a first-UIP clause, level by level from the lowest.
//!
//! The literals of a level are replaced by their own implication point where that brings in no new
//! literal of a lower level (after Feng and Bacchus, SAT 2020). Otherwise those that the rest imply are
//! dropped (Sörensson and Biere, SAT 2009).

use crate::cnf::{Lit, Var, VarMap};
use crate::engine::store::{Arena, Reason, Trail};
use crate::engine::{Options, Statistics};

/// Conflict analysis met it. Below the conflict level this means that it is in the clause.
pub const SEEN: u8 = 1;
const IMPLIED: u8 = 2;
const NOT_IMPLIED: u8 = 4;
const IN_BLOCK: u8 = 8;

/// Bounds the recursion, whatever the formula.
const MAX_DEPTH: u32 = 200;

#[derive(Clone, Debug, Default)]
pub struct Minimizer {
    pub marks: VarMap<u8>,
    /// Implication points that conflict analysis has not met. They are in the clause, so they deserve a bump.
    pub brought_in: Vec<Var>,
    marked: Vec<Var>,
    block: Vec<Var>,
    /// For each level, the first trail position that the clause has on it. Nothing earlier on that
    /// level can be implied by the clause.
    earliest: Vec<u32>,
    ticks: u64,
}

fn position(key: u64) -> usize {
    key as u32 as usize
}

impl Minimizer {
    pub fn resize(&mut self, variables: usize) {
        self.marks.resize(variables, 0);
    }

    /// Appends the literals that must stay to `kept`. `lower` has level and position of each, sorted.
    pub fn minimize(
        &mut self,
        lower: &[u64],
        kept: &mut Vec<Lit>,
        trail: &Trail,
        arena: &Arena,
        options: &Options,
        statistics: &mut Statistics,
    ) {
        if self.earliest.len() <= trail.level() as usize {
            self.earliest.resize(trail.level() as usize + 1, u32::MAX);
        }
        for block in lower.chunk_by(|first, second| first >> 32 == second >> 32) {
            let level = (block[0] >> 32) as u32;
            self.earliest[level as usize] = block[0] as u32;
            let shrinkable = block.len() > 1 && options.shrink;
            if shrinkable && let Some(point) = self.implication_point(block, level, trail, arena) {
                self.earliest[level as usize] = trail.assignment(point).position;
                statistics.shrunken_literals += block.len() as u64 - 1;
                kept.push(!point);
                if self.marks[point.var()] & SEEN == 0 {
                    self.marks[point.var()] |= SEEN;
                    self.brought_in.push(point.var());
                }
                continue;
            }
            kept.push(!trail.at(position(block[0])));
            for lit in block[1..].iter().map(|&key| trail.at(position(key))) {
                if options.minimize && self.reason_is_implied(lit, 0, trail, arena) {
                    statistics.minimized_literals += 1;
                } else {
                    kept.push(!lit);
                }
            }
        }
        lower.iter().for_each(|key| self.earliest[(key >> 32) as usize] = u32::MAX);
        statistics.search_ticks += std::mem::take(&mut self.ticks);
    }

    fn implication_point(&mut self, block: &[u64], level: u32, trail: &Trail, arena: &Arena) -> Option<Lit> {
        for &key in block {
            self.add_to_block(trail.at(position(key)).var());
        }
        let mut position = position(block[block.len() - 1]) + 1;
        let mut resolved = 0;
        let point = 'search: loop {
            position -= 1;
            let lit = trail.at(position);
            if self.marks[lit.var()] & IN_BLOCK == 0 {
                continue;
            }
            resolved += 1;
            if resolved == self.block.len() {
                break Some(lit);
            }
            let reason = trail.assignment(lit).reason();
            match reason {
                Reason::Long(_) => self.ticks += 1,
                Reason::Lazy(_) => break None,
                Reason::Given | Reason::Binary(_) => (),
            }
            for &other in reason.literals(arena) {
                if trail.level_of(other) == level {
                    self.add_to_block(other.var());
                } else if !self.is_implied(other, 1, trail, arena) {
                    break 'search None;
                }
            }
        };
        for &var in &self.block {
            self.marks[var] &= !IN_BLOCK;
            if point.is_some() {
                self.marks[var] |= IMPLIED;
                self.marked.push(var);
            }
        }
        self.block.clear();
        point
    }

    #[inline(always)]
    fn add_to_block(&mut self, var: Var) {
        if self.marks[var] & IN_BLOCK == 0 {
            self.marks[var] |= IN_BLOCK;
            self.block.push(var);
        }
    }

    /// Whether the literal's value follows from those of the clause.
    #[inline(always)]
    fn is_implied(&mut self, lit: Lit, depth: u32, trail: &Trail, arena: &Arena) -> bool {
        let mark = self.marks[lit.var()];
        if mark & (SEEN | IMPLIED) != 0 {
            return true;
        }
        let assignment = trail.assignment(lit);
        if assignment.level == 0 {
            return true;
        }
        if mark & NOT_IMPLIED != 0
            || assignment.position < self.earliest[assignment.level as usize]
            || depth > MAX_DEPTH
        {
            return false;
        }
        let implied = self.reason_is_implied(lit, depth, trail, arena);
        self.marks[lit.var()] |= if implied { IMPLIED } else { NOT_IMPLIED };
        self.marked.push(lit.var());
        implied
    }

    fn reason_is_implied(&mut self, lit: Lit, depth: u32, trail: &Trail, arena: &Arena) -> bool {
        match trail.assignment(lit).reason() {
            Reason::Given | Reason::Lazy(_) => false,
            Reason::Binary(other) => self.is_implied(other, depth + 1, trail, arena),
            Reason::Long(clause) => {
                self.ticks += 1;
                let mut others = arena[clause].literals.iter().filter(|other| other.var() != lit.var());
                others.all(|&other| self.is_implied(other, depth + 1, trail, arena))
            }
        }
    }

    pub fn finish(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var] = 0);
    }
}
