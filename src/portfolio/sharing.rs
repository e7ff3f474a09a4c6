//! One worker's side of the exchange: how much it sends, and what it lets in.

use super::Options;
use super::scheduler::News;
use super::worker::Worker;
use crate::cnf::Lit;
use crate::common::fingerprint;
use crate::engine::Packet;

/// The filter against repeated clauses forgets a clause after about this many others.
const FILTER_SLOTS: usize = 1 << 16;
/// Clauses of this glue are always worth their cost.
const LEAST_GLUE_LIMIT: u32 = 2;
/// A worker aims to receive, from all others together, one literal for this many of its ticks.
const TICKS_PER_LITERAL: u64 = 100;
/// Best phases go out with one message in this many, and more rarely if there are many variables.
const PHASE_PERIOD: u64 = 32;

#[derive(Debug, Default)]
pub struct Message {
    pub packet: Packet,
    /// How many variables they leave open, and the phases.
    pub best_phases: Option<(usize, Vec<Lit>)>,
    pub news: Vec<News>,
}

impl Message {
    pub fn is_empty(&self) -> bool {
        self.packet.clauses.is_empty() && self.best_phases.is_none() && self.news.is_empty()
    }
}

pub struct Sharer {
    /// Fingerprints of clauses that have lately passed in either direction.
    seen: Vec<u64>,
    senders: u64,
    max_glue: u32,
    messages: u64,
}

impl Sharer {
    pub fn new(workers: usize, options: &Options) -> Self {
        Self {
            seen: vec![0; FILTER_SLOTS],
            senders: workers.max(2) as u64 - 1,
            max_glue: options.share_glue,
            messages: 0,
        }
    }

    fn is_new(&mut self, clause: &[Lit]) -> bool {
        let print = fingerprint(clause);
        std::mem::replace(&mut self.seen[print as usize % FILTER_SLOTS], print) != print
    }

    pub fn compose(&mut self, Worker { engine, scheduler, options, .. }: &mut Worker) -> Message {
        let packet = engine.take_exports();
        packet.clauses.clauses().for_each(|clause| _ = self.is_new(clause));
        let allowed = options.share_interval as u64 / TICKS_PER_LITERAL / self.senders;
        let wanted = if packet.clauses.literals().len() as u64 > allowed {
            self.max_glue.saturating_sub(1)
        } else {
            self.max_glue + 1
        };
        self.max_glue = wanted.max(LEAST_GLUE_LIMIT).min(options.share_glue);
        self.messages += 1;
        let period = PHASE_PERIOD * (1 + engine.progress().variables as u64 / 10_000);
        let with_phases = options.share_phases && self.messages.is_multiple_of(period);
        engine.limit_export_glue(self.max_glue);
        let best_phases = with_phases.then(|| (engine.best_gap(), engine.best_phases()));
        Message { packet, best_phases, news: scheduler.take_news() }
    }

    pub fn receive(&mut self, message: &Message, Worker { engine, scheduler, options, .. }: &mut Worker) {
        message.news.iter().for_each(|news| scheduler.receive(news));
        for (clause, glue) in message.packet.iter() {
            if self.is_new(clause) { engine.import(clause, glue) } else { engine.decline(clause) }
        }
        if let Some((gap, phases)) = message.best_phases.as_ref().filter(|_| options.share_phases) {
            engine.offer_best_phases(phases, *gap);
        }
    }
}
