//! Conflict-driven clause learning: the engine's own search. Every worker runs it, and it gets all
//! the turns that no other strategy wants.

use super::Boxed;
use crate::common::Stop;
use crate::engine::{Engine, Outcome};
use crate::portfolio::scheduler::{Share, Strategy, Turn};
use crate::portfolio::{Answer, Event, Options};

pub struct Cdcl;

impl Cdcl {
    pub fn boxed<'a>() -> Option<Boxed<'a>> {
        Some(Box::new(Self))
    }
}

impl<'a> Strategy<'a> for Cdcl {
    fn activity(&self) -> Option<&'static str> {
        None
    }

    fn share(&self, _: &Engine, _: &Options) -> Share {
        Share::after(0)
    }

    fn take_turn(&mut self, turn: &mut Turn<'_, 'a>) -> Option<Answer> {
        let before = turn.engine.statistics().ticks();
        let outcome = turn.engine.run(turn.ticks);
        turn.charge(turn.engine.statistics().ticks() - before);
        turn.engine.take_proof_limit().into_iter().for_each(|limit| turn.job.tell(Event::ProofLimit(limit)));
        match outcome {
            Outcome::Satisfiable => Some(Answer::Satisfiable(turn.problem.model_of(turn.engine))),
            Outcome::Unsatisfiable => Some(Answer::Unsatisfiable),
            Outcome::Stopped | Outcome::Full => Some(Answer::Unknown),
            Outcome::Paused => None,
        }
    }

    fn split(&mut self, workers: usize, _: &Options, _: &Stop) -> Vec<Boxed<'a>> {
        (1..workers).filter_map(|_| Self::boxed()).collect()
    }
}
