//! Restates pigeons that are bit vectors in the usual way, with a variable for each pigeon and hole.
//!
//! A block is a set of variables that occur together, and a cube is one assignment to a block. A
//! clause over two whole blocks says that two cubes exclude each other.
//!
//! Invariant: once each cube's variable is defined, every restated clause follows from the formula.

use rustc_hash::FxHashMap;

use super::tracer::{Definitions, TaskTracer, rename};
use crate::cnf::{Cnf, Lit, Var};
use crate::common::{Budget, mix};

/// Fewer bits make four holes, which need no counting. More would need billions of exclusions.
const BITS: std::ops::RangeInclusive<usize> = 3..=12;

pub struct Cubes {
    /// Over the cubes alone: a clause for each block, in order, then the exclusions.
    pub restated: Cnf,
    blocks: Vec<Block>,
}

struct Block {
    variables: Vec<Var>,
    /// Cube `code`, which gives `variables[bit]` the value of that bit, is variable `first + code`.
    first: usize,
}

/// A variable's block, and its bit there.
type Places = FxHashMap<Var, (usize, usize)>;

fn places_in(blocks: &[Block]) -> Places {
    let mut places = Places::default();
    for (index, block) in blocks.iter().enumerate() {
        places.extend(block.variables.iter().enumerate().map(|(bit, &var)| (var, (index, bit))));
    }
    places
}

impl Cubes {
    pub fn find(cnf: &Cnf, budget: &mut Budget) -> Option<Self> {
        let blocks = find_blocks(cnf, budget)?;
        let places = places_in(&blocks);
        let cubes = blocks.last().map(|block| block.first + block.codes())?;
        // Blocks seldom occur by accident, so the passes below are paid for.
        budget.extend(4 * cnf.literals().len() as u64);
        let mut is_forbidden = vec![false; cubes];
        let mut exclusions = Vec::new();
        for clause in cnf.clauses() {
            budget.spend(clause.len()).then_some(())?;
            match falsifying_parts(clause, &places) {
                Some([Some(part), None]) => {
                    let block = &blocks[part.block];
                    budget.spend(block.codes() / 16);
                    for code in (0..block.codes()).filter(|code| code & part.mask == part.code) {
                        is_forbidden[block.first + code] = true;
                    }
                }
                Some([Some(left), Some(right)]) => {
                    let cube = |part: Part| {
                        let block = &blocks[part.block];
                        (part.mask + 1 == block.codes()).then(|| block.cube(part.code))
                    };
                    exclusions.extend(cube(left).zip(cube(right)));
                }
                _ => {}
            }
        }
        let mut restated = Cnf::new(cubes);
        for block in &blocks {
            let allowed = (0..block.codes()).filter(|code| !is_forbidden[block.first + code]);
            restated.push(&allowed.map(|code| block.cube(code)).collect::<Vec<_>>());
        }
        exclusions.into_iter().for_each(|(left, right)| restated.push(&[!left, !right]));
        Some(Self { restated, blocks })
    }

    /// The clauses that lie within the blocks.
    pub fn support(&self, cnf: &Cnf, budget: &mut Budget) -> Option<Vec<u32>> {
        let places = places_in(&self.blocks);
        let clauses = (0..).zip(cnf.clauses()).take_while(|_| budget.spend(1));
        let support =
            clauses.filter_map(|(index, clause)| falsifying_parts(clause, &places).map(|_| index)).collect();
        (!budget.is_spent()).then_some(support)
    }
}

impl Definitions for Cubes {
    fn define(&self, tracer: &mut TaskTracer) -> Option<Vec<Lit>> {
        let mut names = Vec::new();
        let named =
            |clause: &[Lit], names: &[Lit]| Vec::from_iter(clause.iter().map(|&lit| rename(lit, names)));
        for (block, allowed) in self.blocks.iter().zip(self.restated.clauses()) {
            for code in 0..block.codes() {
                names.push(tracer.define_and(&Vec::from_iter(block.literals(code)))?);
            }
            tracer.add_by_cases(&block.literals(0).collect::<Vec<_>>(), &named(allowed, &names))?;
        }
        for exclusion in self.restated.clauses().skip(self.blocks.len()) {
            tracer.add(&named(exclusion, &names))?;
        }
        Some(names)
    }
}

impl Block {
    fn codes(&self) -> usize {
        1 << self.variables.len()
    }

    fn cube(&self, code: usize) -> Lit {
        Var::from_index(self.first + code).positive()
    }

    fn literals(&self, code: usize) -> impl Iterator<Item = Lit> {
        self.variables.iter().enumerate().map(move |(bit, var)| var.lit(code >> bit & 1 == 1))
    }
}

/// Values for the bits in `mask` of a block.
#[derive(Clone, Copy)]
struct Part {
    block: usize,
    mask: usize,
    code: usize,
}

/// The values that falsify `clause`, if it lies in two blocks at most and repeats no variable.
fn falsifying_parts(clause: &[Lit], places: &Places) -> Option<[Option<Part>; 2]> {
    let mut parts: [Option<Part>; 2] = [None; 2];
    for lit in clause {
        let &(block, bit) = places.get(&lit.var())?;
        let slot = parts.iter_mut().find(|slot| slot.is_none_or(|part| part.block == block))?;
        let part = slot.get_or_insert(Part { block, mask: 0, code: 0 });
        (part.mask >> bit & 1 == 0).then_some(())?;
        part.mask |= 1 << bit;
        part.code |= usize::from(!lit.is_positive()) << bit;
    }
    Some(parts)
}

/// Two pigeons share a clause for each hole, and all these clauses have one set of variables, their scope.
/// Variables that lie in the same scopes belong to one pigeon. Hashes suffice, as any blocks are sound.
fn find_blocks(cnf: &Cnf, budget: &mut Budget) -> Option<Vec<Block>> {
    let mut scopes: FxHashMap<u64, (&[Lit], usize)> = FxHashMap::default();
    for clause in cnf.clauses().filter(|clause| BITS.contains(&(clause.len() / 2)) && clause.len() % 2 == 0) {
        budget.spend(4).then_some(())?;
        let hash = clause.iter().fold(0, |sum: u64, lit| sum.wrapping_add(mix(lit.var().index() as u64)));
        scopes.entry(hash).or_insert((clause, 0)).1 += 1;
    }
    let mut signatures: FxHashMap<Var, u64> = FxHashMap::default();
    for (hash, (clause, count)) in scopes {
        let codes = 1 << (clause.len() / 2);
        if codes < 2 * count && count < 2 * codes {
            for lit in clause {
                let signature = signatures.entry(lit.var()).or_default();
                *signature = signature.wrapping_add(mix(hash));
            }
        }
    }
    let mut signed: Vec<(u64, Var)> =
        signatures.into_iter().map(|(var, signature)| (signature, var)).collect();
    signed.sort_unstable();
    let (mut blocks, mut first) = (Vec::new(), 0);
    for run in signed.chunk_by(|left, right| left.0 == right.0).filter(|run| BITS.contains(&run.len())) {
        blocks.push(Block { variables: run.iter().map(|&(_, var)| var).collect(), first });
        first += 1 << run.len();
    }
    // Pigeons have more exclusions than cubes.
    (first <= cnf.len()).then_some(blocks)
}
