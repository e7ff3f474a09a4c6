//! Trying all assignments of a backdoor: a few variables whose values determine all the others.
//!
//! The first worker looks for one: at once if others search meanwhile, and else when its search has run long
//! enough to pay for that. What trying all assignments costs is then known, and the workers take equal parts.
//! They begin in earnest only after the search has spent a fraction of that cost, since it may need far less.
//!
//! A proof that there is no model can take far longer to write and check than the enumeration took. So it waits
//! until the search has spent a time in proportion to its size, and has found no shorter one.

use std::sync::Arc;

use super::Boxed;
use crate::cnf::Cnf;
use crate::common::{Budget, Stop};
use crate::engine::Engine;
use crate::portfolio::problem::Problem;
use crate::portfolio::scheduler::{News, Share, Strategy, Turn};
use crate::portfolio::{Answer, Event, Options};
use crate::proof::Tracer;
use crate::structure::backdoor::{Backdoor, Enumerator, Refutation};

/// Circuits that are any larger leave no hope for more than a few inputs.
const MAX_LITERALS: usize = 2_000_000;
/// The budget for finding a backdoor: this, and so much for each literal.
const LEAST_TICKS: u64 = 1_000_000;
const TICKS_PER_LITERAL: u64 = 25;
/// A lone worker searches for this many times `round-spacing` ticks for each literal before that.
const SPACINGS: u64 = 4;
/// Until it begins in earnest, enumeration gets this share, which is enough if models abound.
const LEAST_RATIO: f64 = 1.0 / 32.0;
/// Once the estimate has been exceeded this many times over, the pace so far replaces it.
const OVERRUN: u64 = 2;
/// Above this estimate the enumeration cannot finish within any usual time limit, so it gets no share at all.
const MAX_TICKS: u64 = 1 << 42;
/// A refutation is written once the search has spent a tick for this many assignments that a checker will
/// make. So checking it takes some tens of times as long as the search has run, and with VeriPB's slower
/// propagation some hundreds. A longer wait for that would lose answers, and the writing is as cheap.
const ASSIGNMENTS_PER_TICK: u64 = 32;
/// LRAT is quick to check, but each of those assignments takes a few bytes of the proof. With this wait,
/// writing it takes about twice as long as the search has run.
const ANTECEDENTS_PER_TICK: u64 = 8;

/// What the other workers need to know.
#[derive(Default)]
struct Progress {
    backdoor: Option<Arc<Backdoor>>,
    part_has_no_model: bool,
}

struct Writing {
    refutation: Refutation,
    /// The search's ticks when it began, and how many assignments each of those pays for.
    start: u64,
    assignments_per_tick: u64,
    has_told_of_wait: bool,
}

impl Writing {
    /// The search's ticks that pay for the whole proof, as far as its size is known.
    fn price(&self) -> u64 {
        self.refutation.projected_assignments() / self.assignments_per_tick
    }

    /// The search's ticks at which it may go on, if it gets `ratio` ticks for each of those.
    fn due(&self, ratio: f64) -> u64 {
        let time_to_earn = |ratio: f64| self.start + (self.refutation.ticks() as f64 / ratio) as u64;
        // An early estimate can be far too high, so the measuring never quite stops.
        let wait = if self.refutation.is_measured() { u64::MAX } else { time_to_earn(LEAST_RATIO) };
        time_to_earn(ratio).max(self.price().min(wait))
    }
}

#[derive(Default)]
pub struct BackdoorSearch<'a> {
    /// The formula, until the first worker has looked at it.
    unexamined: Option<&'a Cnf>,
    /// Whether the proof keeps the formula's clauses for this strategy alone.
    holds_input: bool,
    enumerator: Option<Enumerator>,
    /// This worker's number, and how many there are. Nothing is due while there are none.
    part: usize,
    parts: usize,
    parts_without_model: usize,
    /// What this worker's part is expected to cost.
    cost: u64,
    /// The first worker's, once no part has a model and a proof needs it.
    writing: Option<Writing>,
    news: Option<Progress>,
}

impl<'a> BackdoorSearch<'a> {
    pub fn boxed(problem: &'a Problem, options: &Options, proof: Option<&mut Tracer>) -> Option<Boxed<'a>> {
        let cnf = problem.cnf();
        if options.backdoor_effort == 0 || cnf.literals().len() > MAX_LITERALS {
            return None;
        }
        let holds_input = proof.map(|proof| cnf.clauses().for_each(|clause| proof.hold(clause, 1))).is_some();
        Some(Box::new(Self { unexamined: Some(cnf), holds_input, ..Self::default() }))
    }

    fn examine(&mut self, cnf: &Cnf, turn: &mut Turn) {
        let mut budget =
            Budget::new(LEAST_TICKS + TICKS_PER_LITERAL * cnf.literals().len() as u64, turn.stop);
        let found = Backdoor::find(cnf, turn.options.engine.seed, &mut budget);
        let found = found.filter(|found| found.ticks <= MAX_TICKS);
        turn.charge(budget.spent());
        if let Some(proof) = turn.proof().filter(|_| self.holds_input && found.is_none()) {
            cnf.clauses().for_each(|clause| proof.delete(clause));
        }
        if let Some(backdoor) = found {
            turn.job
                .tell(Event::Note(format!("backdoor: {} variables determine the rest", backdoor.inputs())));
            let backdoor = Arc::new(backdoor);
            self.news.get_or_insert_default().backdoor = Some(Arc::clone(&backdoor));
            self.begin(backdoor);
        }
    }

    fn begin(&mut self, backdoor: Arc<Backdoor>) {
        self.cost = backdoor.ticks / self.parts as u64;
        self.enumerator = Some(Enumerator::new(backdoor, self.part, self.parts));
        self.note_if_exhausted();
    }

    fn note_if_exhausted(&mut self) {
        if self.enumerator.as_ref().is_some_and(Enumerator::is_exhausted) {
            self.news.get_or_insert_default().part_has_no_model = true;
            self.parts_without_model += 1;
        }
    }

    /// Once no part has a model.
    fn conclude(&mut self, turn: &mut Turn) -> Option<Answer> {
        let Some(proof) = turn.engine.proof().as_mut().filter(|_| turn.problem.is_in_proof()) else {
            return Some(Answer::Unsatisfiable);
        };
        let backdoor = &self.enumerator.as_ref()?.backdoor;
        let needs_antecedents = proof.format().needs_antecedents();
        let writing = self.writing.get_or_insert_with(|| Writing {
            refutation: Refutation::new(Arc::clone(backdoor)),
            start: turn.rival_ticks,
            assignments_per_tick: if needs_antecedents { ANTECEDENTS_PER_TICK } else { ASSIGNMENTS_PER_TICK },
            has_told_of_wait: false,
        });
        if writing.refutation.advance(proof, &mut turn.budget) {
            let (lemmas, assignments) =
                (writing.refutation.lemmas(), writing.refutation.projected_assignments());
            turn.job.tell(Event::Note(format!(
                "backdoor: the proof has {lemmas} lemmas, which a checker follows in about {assignments} assignments"
            )));
            return Some(Answer::Unsatisfiable);
        }
        if writing.price() / 2 > turn.rival_ticks && !std::mem::replace(&mut writing.has_told_of_wait, true) {
            let note = "backdoor: there is no model, but the proof of it is long, and waits until the search has run longer";
            turn.job.tell(Event::ProofLimit(note.into()));
        }
        None
    }
}

impl<'a> Strategy<'a> for BackdoorSearch<'a> {
    fn activity(&self) -> Option<&'static str> {
        Some("backdoor")
    }

    fn share(&self, _: &Engine, options: &Options) -> Share {
        let ratio = 1e-3 * f64::from(options.backdoor_effort);
        let time_to_earn = |ticks: u64| (ticks as f64 / ratio) as u64;
        match (self.unexamined, &self.enumerator) {
            _ if self.parts == 0 => Share::NONE,
            (Some(_), _) if self.parts > 1 => Share::after(0),
            (Some(cnf), _) => {
                Share::after(SPACINGS * u64::from(options.engine.round_spacing) * cnf.literals().len() as u64)
            }
            (_, Some(enumerator)) if !enumerator.is_exhausted() => {
                let has_overrun = enumerator.ticks() / OVERRUN > self.cost;
                let cost = if has_overrun { enumerator.projected_ticks() } else { self.cost };
                // The search has a head start in which enumeration would have got halfway.
                Share { ratio, delay: time_to_earn(cost / 2), least_ratio: LEAST_RATIO }
            }
            (_, Some(_)) if self.part == 0 && self.parts_without_model == self.parts => {
                Share::after(self.writing.as_ref().map_or(0, |writing| writing.due(ratio)))
            }
            _ => Share::NONE,
        }
    }

    fn take_turn(&mut self, turn: &mut Turn<'_, 'a>) -> Option<Answer> {
        let answer = if let Some(cnf) = self.unexamined.take() {
            self.examine(cnf, turn);
            None
        } else if let Some(enumerator) =
            self.enumerator.as_mut().filter(|enumerator| !enumerator.is_exhausted())
        {
            let before = enumerator.ticks();
            let model = enumerator.search(turn.ticks);
            turn.charge(enumerator.ticks() - before);
            turn.statistics.backdoor_models += u64::from(model.is_some());
            self.note_if_exhausted();
            model.map(Answer::Satisfiable)
        } else {
            self.conclude(turn).inspect(|_| turn.statistics.backdoor_refutations += 1)
        };
        turn.statistics.backdoor_ticks += turn.budget.spent();
        answer
    }

    fn split(&mut self, workers: usize, _: &Options, _: &Stop) -> Vec<Boxed<'a>> {
        self.parts = workers;
        (1..workers).map(|part| Box::new(Self { part, parts: workers, ..Self::default() }) as _).collect()
    }

    fn take_news(&mut self) -> Option<News> {
        self.news.take().map(|progress| Arc::new(progress) as _)
    }

    fn receive(&mut self, news: &News) {
        if let Some(progress) = news.downcast_ref::<Progress>() {
            progress.backdoor.iter().for_each(|backdoor| self.begin(Arc::clone(backdoor)));
            self.parts_without_model += usize::from(progress.part_has_no_model);
        }
    }
}
