//! A part of the formula as a circuit without cycles, in which each node is defined by some of its clauses.
//!
//! The circuit has *wires* of its own: its inputs and nodes, numbered so that each comes after those that it
//! reads. Simulation thus runs through memory in order.

use std::ops::Range;

use crate::cnf::{Cnf, Lit, Var, VarMap};

/// With one depth to a band, the prover would seldom have a node's inputs loaded already.
const DEPTHS_PER_BAND: u32 = 4;

/// For each defined variable, clauses that force it to one value or the other.
pub struct Definitions {
    /// Without the defined variable.
    clauses: Cnf,
    /// Where the clauses of the positive literal begin, where those of the negative one do, and where they end.
    bounds: VarMap<[u32; 3]>,
}

impl Definitions {
    pub fn new(variables: usize) -> Self {
        Self { clauses: Cnf::default(), bounds: VarMap::filled(variables, [0; 3]) }
    }

    pub fn push<'a>(
        &mut self,
        var: Var,
        positive: impl Iterator<Item = &'a [Lit]>,
        negative: impl Iterator<Item = &'a [Lit]>,
    ) {
        let start = self.clauses.len() as u32;
        positive.for_each(|clause| self.clauses.push(clause));
        let middle = self.clauses.len() as u32;
        negative.for_each(|clause| self.clauses.push(clause));
        self.bounds[var] = [start, middle, self.clauses.len() as u32];
    }

    #[inline]
    pub fn defines(&self, var: Var) -> bool {
        self.bounds[var][0] < self.bounds[var][2]
    }

    #[inline]
    fn indices(&self, lit: Lit) -> Range<usize> {
        let side = usize::from(!lit.is_positive());
        self.bounds[lit.var()][side] as usize..self.bounds[lit.var()][side + 1] as usize
    }

    /// The defining clauses that have `lit`, without it.
    #[inline]
    pub fn side(&self, lit: Lit) -> impl ExactSizeIterator<Item = &[Lit]> {
        self.indices(lit).map(|index| self.clauses.clause(index))
    }

    /// The variables that `var` reads, with repeats.
    fn inputs(&self, var: Var) -> impl Iterator<Item = Var> {
        self.side(var.positive()).chain(self.side(var.negative())).flatten().map(|lit| lit.var())
    }
}

pub struct Circuit {
    /// Over wires.
    pub definitions: Definitions,
    /// The variable of each wire.
    pub variables: Vec<Var>,
    /// The wire of each variable that has one.
    pub wires: VarMap<Var>,
}

impl Circuit {
    pub fn new(found: &Definitions) -> Self {
        let variables = inputs_first(found);
        let mut wires = VarMap::filled(found.bounds.variables(), Var::from_index(0));
        Var::range(variables.len()).for_each(|wire| wires[variables[wire.index()]] = wire);
        let mut definitions = Definitions::new(variables.len());
        for &var in &variables {
            definitions.push(wires[var], found.side(var.positive()), found.side(var.negative()));
        }
        definitions.clauses = definitions.clauses.renamed(|lit| wires[lit.var()].lit(lit.is_positive()));
        Self { definitions, variables, wires }
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    /// The ticks of one pass over the definitions.
    pub fn pass_ticks(&self) -> usize {
        self.len() / 4 + self.definitions.clauses.literals().len() / 16
    }

    /// The formula's literal for one over wires.
    #[inline]
    pub fn literal(&self, lit: Lit) -> Lit {
        self.variables[lit.var().index()].lit(lit.is_positive())
    }
}

/// The defined variables and all that they read, by depth. The two halves of a miter thus advance together.
/// Within a band of depths the order is depth first, so that neighbours share their cones.
fn inputs_first(definitions: &Definitions) -> Vec<Var> {
    let mut entered = VarMap::filled(definitions.bounds.variables(), false);
    let mut depths = VarMap::filled(entered.variables(), 0u32);
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    for root in Var::range(entered.variables()).filter(|&var| definitions.defines(var)) {
        stack.push((root, false));
        while let Some((var, is_finished)) = stack.pop() {
            if is_finished {
                depths[var] = definitions.inputs(var).map(|input| depths[input] + 1).max().unwrap_or(0);
                order.push(var);
            } else if !std::mem::replace(&mut entered[var], true) {
                stack.push((var, true));
                stack.extend(
                    definitions.inputs(var).filter(|&input| !entered[input]).map(|input| (input, false)),
                );
            }
        }
    }
    order.sort_by_cached_key(|&var| depths[var] / DEPTHS_PER_BAND);
    order
}
