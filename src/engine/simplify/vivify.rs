//! Vivification (Li, Xiao, Luo, Manyà, Lü, Li, Artificial Intelligence 279, 2020): a clause's literals
//! are assumed false in turn, and propagation shows which of them it can do without.
//!
//! Literals are sorted by frequency and clauses by their literals, so that one clause reuses the
//! decisions of the clause before it.

use std::cmp::Reverse;

use crate::cnf::{Lit, LitMap, VarMap};
use crate::engine::search::Tiers;
use crate::engine::store::{Clause, ClauseRef, Conflict, Kind, Reason, Store};

/// Each tier of learned clauses, then the irredundant ones, with its tenths of the effort.
const GROUPS: [(Option<usize>, u64); 4] = [(Some(2), 1), (Some(1), 3), (Some(0), 3), (None, 3)];
/// Sorting more candidates than the ticks can pay for at this rate would be wasted.
const LEAST_TICKS_PER_CLAUSE: u64 = 20;

pub fn run(store: &mut Store, tiers: &Tiers, ticks: u64) {
    let mut vivifier = Vivifier {
        in_clause: LitMap::filled(store.variables(), false),
        seen: VarMap::filled(store.variables(), false),
        involved: Vec::new(),
        shortened: Vec::new(),
    };
    let mut unspent = 0;
    for (tier, tenths) in GROUPS {
        let belongs = |clause: &Clause| clause.is_learned().then(|| tiers.tier(clause.glue())) == tier;
        store.allow(unspent + ticks / 10 * tenths);
        vivifier.run_group(&belongs, store);
        unspent = store.ticks_left();
    }
}

/// Why assuming a clause's literals false came to an end.
#[derive(Clone, Copy)]
enum Ending {
    Conflict(Conflict),
    /// The others imply this literal.
    Implied(Lit),
    AllFalse,
}

struct Vivifier {
    in_clause: LitMap<bool>,
    seen: VarMap<bool>,
    involved: Vec<Lit>,
    shortened: Vec<Lit>,
}

/// Clauses in the order to try them, each with its literals in the order to assume them.
struct Agenda {
    /// The clauses' literals, the most frequent first.
    ranking: Vec<Lit>,
    /// Each clause as places in the ranking, so that sorting needs no other array.
    ranks: Vec<u32>,
    clauses: Vec<(ClauseRef, std::ops::Range<u32>)>,
}

impl Agenda {
    fn new(references: Vec<ClauseRef>, belongs: &impl Fn(&Clause) -> bool, store: &mut Store) -> Self {
        let arena = &store.clauses.arena;
        let mut counts = LitMap::filled(store.variables(), 0u32);
        arena
            .clauses()
            .filter(|(_, clause)| belongs(clause))
            .flat_map(|(_, clause)| &clause.literals)
            .for_each(|&lit| counts[lit] += 1);
        let mut is_ranked = LitMap::filled(store.variables(), false);
        let literals = references.iter().flat_map(|&reference| &arena[reference].literals).copied();
        let mut ranking =
            Vec::from_iter(literals.filter(|&lit| !std::mem::replace(&mut is_ranked[lit], true)));
        ranking.sort_by_cached_key(|&lit| (Reverse(counts[lit]), lit));
        let mut rank_of = counts;
        ranking.iter().zip(0..).for_each(|(&lit, rank)| rank_of[lit] = rank);
        let mut ranks = Vec::new();
        let mut clauses = Vec::with_capacity(references.len());
        for reference in references {
            let start = ranks.len();
            ranks.extend(arena[reference].literals.iter().map(|&lit| rank_of[lit]));
            ranks[start..].sort_unstable();
            clauses.push((reference, start as u32..ranks.len() as u32));
        }
        clauses.sort_unstable_by_key(|(_, range)| &ranks[range.start as usize..range.end as usize]);
        store.charge(clauses.len());
        Self { ranking, ranks, clauses }
    }
}

impl Vivifier {
    fn run_group(&mut self, belongs: &impl Fn(&Clause) -> bool, store: &mut Store) {
        store.charge_pass();
        let fresh =
            store.clauses.arena.clauses().filter(|(_, clause)| belongs(clause) && !clause.is_vivified());
        let most = (store.ticks_left() / LEAST_TICKS_PER_CLAUSE) as usize + 1;
        let agenda = Agenda::new(fresh.map(|(reference, _)| reference).take(most).collect(), belongs, store);
        let mut literals = Vec::new();
        for (reference, range) in agenda.clauses {
            if store.is_out_of_ticks() {
                break;
            }
            literals.clear();
            let ranks = &agenda.ranks[range.start as usize..range.end as usize];
            literals.extend(ranks.iter().map(|&rank| agenda.ranking[rank as usize]));
            self.vivify(reference, &literals, store);
        }
        store.trail.backtrack(0);
        if !store.is_out_of_ticks() {
            // Every clause has had its turn, so the next pass begins.
            let mut cursor = ClauseRef::FIRST;
            while let Some(reference) = store.clauses.arena.next(&mut cursor) {
                if belongs(&store.clauses.arena[reference]) {
                    store.clauses.arena[reference].set_vivified(false);
                }
            }
        }
    }

    fn vivify(&mut self, reference: ClauseRef, literals: &[Lit], store: &mut Store) {
        store.clauses.arena[reference].set_vivified(true);
        store.statistics.vivify_checks += 1;
        store.charge(1);
        for &lit in literals {
            if store.trail.is_true(lit) {
                let assignment = store.trail.assignment(lit);
                if assignment.level == 0 {
                    return store.delete(reference);
                }
                if assignment.reason() == Reason::Long(reference) {
                    store.trail.backtrack(assignment.level - 1);
                }
            }
        }
        let ending = assume_false(reference, literals, store);
        literals.iter().for_each(|&lit| self.in_clause[lit] = true);
        let support = self.find_needed(ending, store);
        literals.iter().for_each(|&lit| self.in_clause[lit] = false);

        let learned = store.clauses.arena[reference].is_learned();
        let redundant = match ending {
            Ending::AllFalse => false,
            Ending::Implied(_) => learned || !support.learned,
            Ending::Conflict(_) => !learned && !support.learned,
        };
        if support.subsumes && (learned || !support.learned)
            || redundant && self.shortened.len() == literals.len()
        {
            store.statistics.vivify_removed += 1;
            support.subsumer.inspect(|&subsumer| promote(subsumer, reference, store));
            store.delete(reference);
        } else if self.shortened.len() < literals.len() {
            store.statistics.vivified += 1;
            match ending {
                Ending::Conflict(conflict) => store.explain(&self.shortened, conflict),
                Ending::Implied(lit) => store.explain_implied(&self.shortened, lit),
                Ending::AllFalse => store.explain(&self.shortened, Conflict::Long(reference)),
            }
            return self.replace(reference, store);
        } else if !matches!(ending, Ending::Implied(_)) {
            return self.instantiate(reference, store);
        }
        if matches!(ending, Ending::Conflict(_)) {
            store.trail.backtrack(store.trail.level() - 1);
        }
    }

    /// Leaves in `shortened` the literals that the ending depends on.
    fn find_needed(&mut self, ending: Ending, store: &mut Store) -> Support {
        let Store { trail, clauses, statistics, .. } = store;
        self.shortened.clear();
        let mut support = Support::default();
        match ending {
            Ending::AllFalse => {
                self.shortened.extend((1..=trail.level()).map(|level| !trail.decision(level)))
            }
            Ending::Implied(lit) => {
                self.shortened.push(lit);
                self.seen[lit.var()] = true;
                self.involved.push(!lit);
            }
            Ending::Conflict(conflict) => {
                let literals = conflict.literals(&clauses.arena);
                support.learned =
                    matches!(conflict, Conflict::Long(clause) if clauses.arena[clause].is_learned());
                support.subsumes = literals.iter().all(|&lit| self.in_clause[lit]);
                if let Conflict::Long(clause) = conflict
                    && support.subsumes
                {
                    support.subsumer = Some(clause);
                }
                literals.iter().filter(|&&lit| trail.level_of(lit) > 0).for_each(|&lit| self.involve(lit));
            }
        }
        let mut next = 0;
        while let Some(&lit) = self.involved.get(next) {
            next += 1;
            let reason = trail.assignment(lit).reason();
            let literals = reason.literals(&clauses.arena);
            support.learned |= matches!(reason, Reason::Long(clause) if clauses.arena[clause].is_learned());
            if reason == Reason::Given {
                self.shortened.push(lit);
            } else if self.in_clause[!lit] && literals.iter().all(|&lit| self.in_clause[lit]) {
                support.subsumes = true;
                if let Reason::Long(clause) = reason {
                    support.subsumer = Some(clause);
                }
            }
            literals.iter().filter(|&&lit| trail.level_of(lit) > 0).for_each(|&lit| self.involve(lit));
        }
        statistics.simplify_ticks += next as u64 / 2;
        self.involved.drain(..).for_each(|lit| self.seen[lit.var()] = false);
        support
    }

    fn involve(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.seen[lit.var()], true) {
            self.involved.push(lit);
        }
    }

    /// If the last literal fails to be true while the others are false, it can go.
    fn instantiate(&mut self, reference: ClauseRef, store: &mut Store) {
        let last = !store.trail.decision(store.trail.level());
        self.shortened.retain(|&lit| lit != last);
        let level = store.trail.level() - 1;
        store.trail.backtrack(level);
        store.trail.decide(last);
        let failed = store.probe(reference);
        if let Some(conflict) = failed {
            store.explain_instantiated(&self.shortened, reference, conflict);
        }
        store.trail.backtrack(level);
        if failed.is_some() {
            store.statistics.vivify_instantiated += 1;
            self.replace(reference, store);
        }
    }

    fn replace(&mut self, reference: ClauseRef, store: &mut Store) {
        self.shortened.sort_unstable_by_key(|&lit| Reverse(store.trail.level_of(lit)));
        store.trail.backtrack(self.shortened.get(1).map_or(0, |&lit| store.trail.level_of(lit) - 1));
        let old = &store.clauses.arena[reference];
        let (used, most_glue) = (old.used(), self.shortened.len().saturating_sub(1) as u32);
        let (kind, glue) = match old.kind() {
            Kind::Irredundant => (Kind::Irredundant, most_glue),
            Kind::Learned { glue } => (Kind::Learned { glue: glue.min(most_glue) }, glue.min(most_glue)),
        };
        if let Some(new) = store.derive(&self.shortened, kind) {
            store.clauses.arena[new].set_vivified(true);
            store.clauses.arena[new].set_used(used);
        }
        store.delete(reference);
        if self.shortened.len() > 1 {
            store.export(&self.shortened, glue);
        } else {
            store.settle();
        }
    }
}

/// The other clauses that an ending rests on.
#[derive(Default)]
struct Support {
    /// One of them is learned, so they cannot stand in for an irredundant clause.
    learned: bool,
    subsumes: bool,
    /// The one that subsumes, unless it is binary.
    subsumer: Option<ClauseRef>,
}

/// A clause that takes the place of another is kept for as long as that would have been.
fn promote(subsumer: ClauseRef, subsumed: ClauseRef, store: &mut Store) {
    let arena = &mut store.clauses.arena;
    let (glue, used) = (arena[subsumed].glue(), arena[subsumed].used());
    let subsumer = &mut arena[subsumer];
    if subsumer.is_learned() {
        subsumer.set_glue(glue.min(subsumer.glue()));
        subsumer.set_used(used.max(subsumer.used()));
    }
}

/// Decides the literals false, keeping the decisions on the trail as far as they are the same.
fn assume_false(reference: ClauseRef, literals: &[Lit], store: &mut Store) -> Ending {
    let mut level = 0;
    for &lit in literals {
        if level < store.trail.level() && store.trail.decision(level + 1) == !lit {
            level += 1;
            continue;
        }
        if store.trail.is_false(lit) && store.trail.level_of(lit) <= level {
            continue;
        }
        store.trail.backtrack(level);
        if store.trail.is_true(lit) {
            return Ending::Implied(lit);
        }
        store.trail.decide(!lit);
        level += 1;
        if let Some(conflict) = store.probe(reference) {
            return Ending::Conflict(conflict);
        }
        if let Some(&implied) = literals.iter().find(|&&lit| store.trail.is_true(lit)) {
            return Ending::Implied(implied);
        }
    }
    store.trail.backtrack(level);
    Ending::AllFalse
}
