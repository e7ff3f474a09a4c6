//! The parts that need no launcher.

use std::collections::BTreeSet;

use crate::cnf::{Cnf, Lit, Model};
use crate::common::Stop;
use crate::engine::{Engine, Limits, Options, Packet, Statistics};
use crate::generate;
use crate::portfolio::mpi::Seat;
use crate::portfolio::mpi::pool::{self, Pool};
use crate::portfolio::mpi::wire::{Bulletin, Deal, Ending, Order, Totals, Wire};
use crate::portfolio::{self, Answer, Job};
use fastrand::Rng;

#[test]
fn the_tree_reaches_every_rank_once() {
    for ranks in (1..70).chain([1024]) {
        let seat = |rank| Seat { rank, ranks };
        assert_eq!((seat(0).parent(), seat(0).weight()), (None, ranks));
        assert!((0..ranks).flat_map(|rank| seat(rank).children()).eq(1..ranks));
        assert!((0..ranks).all(|rank| seat(rank).children().all(|child| seat(child).parent() == Some(rank))));
        assert!(pool::buffer_words(2 * ranks) < 2 * pool::buffer_words(ranks));
        assert!(pool::buffer_words(2 * ranks) > pool::buffer_words(ranks));
    }
}

fn clauses_of(packet: &Packet) -> Vec<Vec<Lit>> {
    packet.clauses.clauses().map(<[Lit]>::to_vec).collect()
}

#[test]
fn merged_buffers_give_each_clause_once_and_the_shortest_first() {
    let rng = &mut Rng::with_seed(1);
    let (mut root, mut expected) = (Pool::default(), BTreeSet::new());
    for rank in 1..4 {
        let (mut pool, mut packet) = (Pool::default(), Packet::default());
        for _ in 0..200 {
            let sorted: BTreeSet<Lit> =
                (0..rng.usize(1..6)).map(|_| Lit::from_index(rng.usize(..12))).collect();
            let mut clause = Vec::from_iter(sorted);
            expected.insert((clause.len(), clause.clone()));
            rng.shuffle(&mut clause);
            packet.push(&clause, clause.len() as u8);
        }
        pool.add_own(&packet, rank);
        root.add_buffer(&pool.take_buffer(usize::MAX));
    }
    let mut received = Packet::default();
    for buffer in std::iter::repeat_with(|| root.take_buffer(100)).take_while(|buffer| !buffer.is_empty()) {
        assert!(buffer.len() <= 100);
        pool::unpack(&buffer, 0, &mut received);
    }
    assert!(clauses_of(&received).into_iter().eq(expected.into_iter().map(|(_, clause)| clause)));
    assert!(received.iter().all(|(clause, glue)| clause.len() == glue as usize));
}

#[test]
fn a_flood_loses_its_longest_clauses_and_none_returns_to_its_author() {
    let (mut pool, mut flood) = (Pool::default(), Packet::default());
    (0..100_000).for_each(|index| flood.push(&[index, index + 2].map(Lit::from_index), 1));
    flood.push(&[Lit::from_index(7)], 0);
    pool.add_own(&flood, 1023);
    let buffer = pool.take_buffer(usize::MAX);
    let (mut author, mut other) = Default::default();
    pool::unpack(&buffer, 1023, &mut author);
    pool::unpack(&buffer, 5, &mut other);
    assert!(buffer.len() < 100_000 && clauses_of(&author).is_empty());
    assert_eq!(clauses_of(&other)[0], [Lit::from_index(7)]);
}

#[test]
fn messages_survive_the_wire() {
    let rng = &mut Rng::with_seed(2);
    let models = [0, 1, 32, 33, 100].map(|len| Model::from_values((0..len).map(|_| rng.bool()).collect()));
    let answers = models.map(Answer::Satisfiable).into_iter().chain([Answer::Unsatisfiable, Answer::Unknown]);
    for (rank, answer) in answers.enumerate() {
        let statistics =
            Statistics { conflicts: rng.u64(..), imported: rng.u64(..), ..Statistics::default() };
        let bulletin = Bulletin {
            ending: Some(Ending { rank, answer, cause: rng.bool().then(|| rng.u8(..)) }),
            totals: rng.bool().then(|| Totals::of(&statistics)),
            reached: rank,
            clauses: vec![rng.u32(..); rank],
        };
        assert_eq!(Bulletin::from_words(&bulletin.to_words()), bulletin);
    }
    let pieces = [false, true].map(|is_last| Order::Piece { words: vec![4, 5], is_last });
    for order in pieces.into_iter().chain([Order::Import(vec![3]), Order::Halt, Order::Close]) {
        assert_eq!(Order::from_words(&order.to_words()), order);
    }
    let formula = Cnf::from_dimacs([&[1, -70][..], &[], &[3]]);
    let deal = Deal::from_words(&Deal { formula: formula.clone(), input: Some(Cnf::new(9)) }.to_words());
    assert_eq!((deal.formula, deal.input), (formula, Some(Cnf::new(9))));
}

#[test]
fn a_model_of_the_simplified_formula_extends_to_the_input() {
    let (mut total, mut extended) = (Statistics::default(), 0);
    for seed in 0..150 {
        let recipes =
            ["random 3 60 220", "queens 9", "php 9 9", "colouring 8 20 80", "php 7 7 --encoding sequential"];
        let cnf = generate::cnf(&format!("{} --seed {seed} --shuffle {seed}", recipes[seed % 5])).unwrap();
        let options = Options {
            lucky: false,
            walk: false,
            sweep: false,
            round_spacing: 0,
            eliminate_early: seed % 4 == 0,
            probe_interval: 1,
            eliminate_interval: 1 + seed as u32 % 7,
            ..Options::default()
        };
        let mut engine = Engine::one_shot(&cnf, 0, options, Stop::default(), None);
        engine.begin(&[], Limits { conflicts: Some(seed as u64 % 11), ..Limits::default() });
        engine.run(u64::MAX);
        let mut job = Job::default();
        job.options.engine.seed = seed as u64;
        if let Answer::Satisfiable(model) = portfolio::solve(&engine.formula(), job).unwrap().answer {
            total.absorb(engine.statistics());
            let whole = engine.extend_model(&model, cnf.variables());
            assert_eq!(
                (whole.falsified_clause(&cnf), whole.variables()),
                (None, cnf.variables()),
                "seed {seed}"
            );
            extended += usize::from(model.falsified_clause(&cnf).is_some());
        }
    }
    assert!(extended > 30 && total.eliminated > 100 && total.factored > 10, "{extended} {total:?}");
}
