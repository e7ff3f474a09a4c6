//! Runs counting as the solver does.

use tercel::internal::cnf::Cnf;
use tercel::internal::proof::{Format, MemoryStream, Writer};
use tercel::internal::stop::Stop;
use tercel::internal::structure::{Budget, Findings, Task, counting};

use crate::families::Formula;

impl Formula {
    pub fn cnf(&self) -> Cnf {
        Cnf::from_dimacs(&self.clauses)
    }
}

pub fn run(cnf: &Cnf, proof: Option<&mut Writer>, stop: &Stop) -> Findings {
    let budget = Budget::new(5_000_000 + 2 * cnf.literals().len() as u64, stop);
    counting::run(&mut Task::new(cnf, proof, budget))
}

pub fn count(formula: &Formula) -> Findings {
    run(&formula.cnf(), None, &Stop::default())
}

pub fn prove(formula: &Formula, format: Format) -> (Findings, Vec<u8>) {
    let stream = MemoryStream::default();
    let mut proof = Writer::new(format, Box::new(stream.clone()));
    let findings = run(&formula.cnf(), Some(&mut proof), &Stop::default());
    proof.finish(findings.refuted).unwrap();
    (findings, stream.bytes())
}
