//! Cheap tests that spare most formulas the cost of looking for symmetry.

use super::clauses::ClauseSet;
use super::colouring::Colouring;
use super::earnings;
use super::prospects::{MIN_WIDE_CHOICE, Prospects};
use crate::cnf::{Cnf, Lit};
use crate::common::Budget;

/// Formulas that symmetry makes hard have few variables. In larger ones, such as circuits, it is
/// mostly incidental, and only a wide choice is worth breaking.
const MAX_SMALL_VARIABLES: usize = 5000;
/// Indexing and colouring a large formula, and a first search, take about this. If the budget has less, they
/// are not begun. One reward covers it.
const MIN_TICKS_PER_LITERAL: usize = 30;
/// How many literals of a clause must look alike in a small formula. Most pairs are better left to flips and
/// orderings.
const MIN_CHOICE: usize = 3;
/// A counter for each sign.
const COUNTING_TICKS_PER_VARIABLE: usize = 2;
/// Under a millisecond of counting.
const LITERALS_BETWEEN_POLLS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Scope {
    pub is_small: bool,
}

impl Scope {
    /// What to look for in `cnf`, if cheap tests leave any hope. A formula that is mostly about choices gets
    /// its first reward in advance, which pays for a formula of any size.
    pub fn of(cnf: &Cnf, budget: &mut Budget) -> Option<Self> {
        let occurrences = count_occurrences(cnf, budget)?;
        let used = occurrences.chunks(2).filter(|signs| *signs != [0, 0]).count();
        earnings::allow(cnf, used, budget);
        let scope = Self { is_small: used <= MAX_SMALL_VARIABLES };
        let degrees = |lit: Lit| (occurrences[lit.index()] as usize, occurrences[(!lit).index()] as usize);
        let clauses = cnf.clauses().take_while(|_| !budget.is_spent());
        let mut choices: Vec<&[Lit]> = clauses.filter(|clause| scope.is_choice(clause, degrees)).collect();
        let prospects = (!scope.is_small && !choices.is_empty()).then(|| Prospects::new(cnf, &occurrences));
        if let Some(prospects) = &prospects {
            choices.retain(|choice| prospects.may_give_unit(choice));
        }
        let lengths = choices.iter().map(|choice| choice.len());
        let is_mostly_choices = 2 * lengths.clone().sum::<usize>() >= used;
        if is_mostly_choices {
            earnings::reward(cnf, lengths.max().unwrap_or(0), budget);
        }
        if scope.is_small {
            return Some(scope);
        }
        let is_affordable = budget.can_afford(MIN_TICKS_PER_LITERAL.saturating_mul(cnf.literals().len()));
        let prospects = prospects.filter(|_| is_affordable)?;
        (is_mostly_choices || prospects.any_survives(choices, budget)).then_some(scope)
    }

    /// Whether `clause` picks one of several things that look alike. `describe` gives the number of
    /// a literal's occurrences and what else is known of it.
    ///
    /// A choice is long compared with how often its literals occur. A unit from any other clause,
    /// such as one of the many that forbid a small clique, spoils more symmetry than it uses.
    pub fn is_choice<T: Ord>(self, clause: &[Lit], describe: impl Fn(Lit) -> (usize, T)) -> bool {
        if let [one, other] = *clause {
            // A selector between two things, which nothing else asks for.
            return self.is_small && describe(one).0 == 1 && describe(one) == describe(other);
        }
        let width = if self.is_small { MIN_CHOICE } else { MIN_WIDE_CHOICE };
        if clause.len() < width {
            return false;
        }
        let described = clause.iter().map(|&lit| describe(lit));
        let mut options: Vec<_> =
            described.filter(|(occurrences, _)| *occurrences <= 2 * clause.len()).collect();
        options.sort_unstable();
        options.windows(width).any(|run| run[0] == run[width - 1])
    }

    /// Whether symmetry involves so much of the formula that any of it is worth breaking.
    pub fn is_mostly_symmetric(self, clauses: &ClauseSet, colouring: &Colouring) -> bool {
        let occurrences = |cell: &[Lit]| cell.len() * clauses.occurrences(cell[0]).len();
        let symmetric = colouring.cells().filter(|cell| cell.len() > 1).map(occurrences);
        self.is_small && 4 * symmetric.sum::<usize>() >= clauses.cnf().literals().len()
    }
}

/// How many literals share a colour, on average, of those that occur.
pub fn mean_cell_size(clauses: &ClauseSet, colouring: &Colouring) -> usize {
    let used = colouring.cells().filter(|cell| !clauses.occurrences(cell[0]).is_empty());
    let (cells, literals) = used.fold((0, 0), |(cells, literals), cell| (cells + 1, literals + cell.len()));
    literals / usize::max(cells, 1)
}

fn count_occurrences(cnf: &Cnf, budget: &mut Budget) -> Option<Vec<u32>> {
    budget.spend(COUNTING_TICKS_PER_VARIABLE * cnf.variables()).then_some(())?;
    let mut occurrences = vec![0; 2 * cnf.variables()];
    for literals in cnf.literals().chunks(LITERALS_BETWEEN_POLLS) {
        budget.spend(literals.len()).then_some(())?;
        literals.iter().for_each(|lit| occurrences[lit.index()] += 1);
    }
    Some(occurrences)
}
