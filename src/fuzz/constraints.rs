//! OPB, and the constraints of any dialect: they read back as written, and their clauses keep their meaning.

use super::dimacs::{Trickle, may_be_compressed};
use super::oracles;
use crate::cnf::{Model, Var};
use crate::common::Stop;
use crate::dimacs::{self, Dialect, Extended, ReadOptions, Strictness};
use crate::formula::{Encoding, Graph};
use crate::input::Input;

/// A header declares millions of variables in a few bytes.
const MOST_VARIABLES_TRIED: usize = 200;

pub fn check(bytes: &[u8]) {
    if may_be_compressed(bytes) {
        return;
    }
    let read = |input: std::io::Result<Input>| {
        dimacs::read_opb(input.unwrap(), Strictness::Relaxed, &Stop::default())
            .map_err(|error| error.to_string())
    };
    if let Ok(whole) = read(Input::from_bytes("input", bytes)) {
        check_system(&whole, bytes);
        assert_eq!(read(Input::from_reader("input", Trickle(bytes))), Ok(whole));
    }
}

pub(super) fn check_system(Extended { dialect, system, .. }: &Extended, bytes: &[u8]) {
    let (variables, mut written) = (system.clauses.variables(), Vec::new());
    dimacs::write_members(&mut written, *dialect, &[], variables, &system.members().collect::<Vec<_>>())
        .unwrap();
    let (input, stop) = (Input::from_bytes("written", &written).unwrap(), &Stop::default());
    let again = match dialect {
        Dialect::Opb => dimacs::read_opb(input, Strictness::Strict, stop),
        _ => dimacs::read_extended(input, Strictness::Strict, ReadOptions::default(), stop),
    };
    assert!(again.unwrap().system.members().eq(system.members()));

    if variables <= MOST_VARIABLES_TRIED {
        let value = oracles::assignment(oracles::hash(bytes));
        let model = Model::from_values(Var::range(variables).map(value).collect());
        let cnf = system.encode(Encoding::Auto).unwrap();
        if cnf.len() <= oracles::MOST_CLAUSES_SEARCHED {
            assert_eq!(oracles::is_satisfiable(&cnf, model.literals().collect()), system.holds(&model));
        }
        let mut graph = Graph::default();
        let formulas = graph.import(system);
        let all = graph.and(&formulas);
        let number = |atom| graph.name(atom)[1..].parse::<usize>().unwrap();
        assert_eq!(
            graph.evaluate(all, |atom| value(Var::from_index(number(atom) - 1))),
            system.holds(&model)
        );
    }
}
