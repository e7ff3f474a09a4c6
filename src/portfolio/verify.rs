//! Checks a model against the input, on several threads if that is large.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::cnf::{Cnf, Model};

/// With fewer literals for each thread, starting it takes as long as it saves.
const LITERALS_PER_THREAD: usize = 1 << 20;
const CLAUSES_PER_TASK: usize = 1 << 14;

/// The index of the first clause that `model` makes false.
pub fn falsified_clause(model: &Model, cnf: &Cnf, threads: usize) -> Option<usize> {
    let threads = threads.min(cnf.literals().len() / LITERALS_PER_THREAD);
    let Some(Ok(pool)) = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build()) else {
        return model.falsified_clause(cnf);
    };
    let first_in_task = |start: usize| {
        (start..cnf.len().min(start + CLAUSES_PER_TASK))
            .find(|&index| !model.satisfies_clause(cnf.clause(index)))
    };
    pool.install(|| (0..cnf.len()).into_par_iter().step_by(CLAUSES_PER_TASK).filter_map(first_in_task).min())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cnf::Var;

    #[test]
    fn any_number_of_threads_finds_the_first_false_clause() {
        let mut cnf = Cnf::default();
        Var::range(3 * LITERALS_PER_THREAD + 5).for_each(|var| cnf.push(&[var.positive()]));
        for first_false in [0, CLAUSES_PER_TASK - 1, CLAUSES_PER_TASK, cnf.len() - 1, cnf.len()] {
            let model = Model::from_values(vec![true; first_false]);
            let expected = (first_false < cnf.len()).then_some(first_false);
            assert_eq!([1, 2, 8].map(|threads| falsified_clause(&model, &cnf, threads)), [expected; 3]);
        }
    }
}
