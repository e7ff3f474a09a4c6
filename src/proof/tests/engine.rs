//! A proof is valid whatever antecedents the engine names, so only a count shows that it names them.

use fastrand::Rng;

use super::TEXT_LRAT;
use crate::check;
use crate::cnf::{Lit, Var};
use crate::common::Stop;
use crate::engine::lookahead::{CubeAnswer, Lookahead};
use crate::engine::tests::{formulas, settings};
use crate::engine::{Engine, Limits, Outcome, Statistics};
use crate::generate;
use crate::proof::{MemoryStream, Tracer};

#[test]
fn every_technique_names_its_antecedents() {
    let (mut steps, mut unexplained, mut statistics) = (0, 0, Statistics::default());
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (size, options) = (rng.usize(10..30), settings::random(rng).engine);
        let (cnf, stream) = (formulas::any(rng, size), MemoryStream::default());
        let mut tracer = Tracer::new(TEXT_LRAT, Box::new(stream.clone()));
        tracer.set_input(&cnf);
        let mut engine = Engine::one_shot(&cnf, 0, options, Stop::default(), Some(tracer));
        engine.begin(&[], Limits::default());
        let outcome = std::iter::repeat_with(|| engine.run(1 << 20)).find(|&it| it != Outcome::Paused);
        unexplained += engine.proof().as_mut().unwrap().unexplained_steps();
        statistics.absorb(engine.statistics());
        let proof = String::from_utf8(stream.bytes()).unwrap();
        let refuted = check::lrat_so_far(&cnf, proof.as_bytes()).unwrap();
        assert_eq!(refuted, outcome == Some(Outcome::Unsatisfiable), "seed {seed}");
        steps += proof.lines().filter(|line| !line.contains('d')).count() as u64;
    }
    let Statistics { congruent_ands, congruent_xors, fraig_merges, sweep_equivalences, factored, .. } =
        statistics;
    let counts = [congruent_ands, congruent_xors, fraig_merges, sweep_equivalences, factored];
    println!("{unexplained} of {steps} steps unexplained; {counts:?}");
    assert!(counts.iter().all(|&count| count >= 20) && 300 * unexplained < steps);
}

#[test]
fn lookahead_names_its_antecedents_under_any_cube() {
    let (mut steps, mut refuted_cubes) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let family = ["random 3 60 270", "random 4 25 260", "random 5 16 360"][seed as usize % 3];
        let (cnf, stream) =
            (generate::cnf(&format!("{family} --seed {seed}")).unwrap(), MemoryStream::default());
        let mut tracer = Tracer::new(TEXT_LRAT, Box::new(stream.clone()));
        tracer.set_input(&cnf);
        // Most cubes begin with the negation of a clause but for one literal, which is then implied.
        let mut cube: Vec<Lit> = cnf.clause(0).iter().map(|&lit| !lit).collect();
        cube.last_mut().into_iter().for_each(|last| *last = !*last);
        let other = Var::from_index(rng.usize(..cnf.variables()));
        cube.extend(cube.iter().all(|lit| lit.var() != other).then(|| other.lit(rng.bool())));
        cube.truncate(if rng.u32(..3) == 0 { 0 } else { usize::MAX });
        let mut lookahead = Lookahead::new(&cnf);
        lookahead.restrict(&cube);
        let answer = lookahead.search(u64::MAX, Some(&mut tracer), &Stop::default()).unwrap();
        // A cube that propagation refutes takes one step, and no node.
        assert!(tracer.unexplained_steps() <= u64::from(lookahead.nodes == 0), "seed {seed}");
        let refuted =
            check::lrat_so_far(&cnf, &stream.bytes()).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
        let has_no_model = matches!(answer, CubeAnswer::Unsatisfiable);
        assert!(refuted == has_no_model || !cube.is_empty(), "seed {seed}");
        refuted_cubes += usize::from(has_no_model && !cube.is_empty());
        steps += stream.bytes().iter().filter(|&&byte| byte == b'\n').count();
    }
    assert!(steps > 3000 && refuted_cubes > 50, "{steps} {refuted_cubes}");
}
