//! Propositional superposition, or ordered resolution: only a clause's greatest literal is resolved on,
//! or factored if it is there more than once.
//!
//! Atoms are ordered, ¬p is just above p, and clauses compare as multisets of literals. A saturated set
//! without the empty clause has a model: go through the clauses from the smallest, and if one is still
//! false, make its greatest literal true.

use rustc_hash::FxHashMap;

use super::saturation::Saturation;
use super::{Inference, Rule};
use crate::cnf::{Lit, Var, normalize};
use crate::formula::{Form, Formula};
use crate::textbook::{Result, Table, Worksheet, normal_form};

/// Here a literal's variable is the rank of its atom, so the order of `Lit` is that of the calculus.
struct Superposition {
    /// From the smallest up.
    atoms: Vec<Var>,
    /// For each clause of the saturation, its sorted literals with their repetitions.
    multisets: Vec<Vec<Lit>>,
}

/// `smallest_atoms` start the order, and the others follow as they first appear.
pub(in crate::textbook) fn run(sheet: &mut Worksheet, form: Form, smallest_atoms: &[Var]) -> Result<()> {
    let cnf = normal_form::clauses(sheet, form)?;
    let clauses: Vec<Formula> = cnf.clauses().map(|clause| sheet.clause(clause)).collect();
    let whole = sheet.graph.and(&clauses);
    let atoms = sheet.ordered_atoms(whole, smallest_atoms);
    if !atoms.is_empty() {
        let names: Vec<String> = atoms.iter().map(|&atom| sheet.name(atom)).collect();
        sheet.note(format!("Order: {}.", names.join(" ≺ ")));
    }
    let rank_of: FxHashMap<Var, Var> = atoms.iter().copied().zip(Var::range(atoms.len())).collect();
    let mut calculus = Superposition { atoms, multisets: Vec::new() };
    let mut saturation = Saturation::default();
    for clause in cnf.clauses() {
        let multiset = clause.iter().map(|lit| rank_of[&lit.var()].lit(lit.is_positive())).collect();
        calculus
            .add(&mut saturation, sheet, multiset, |formula| Inference::given(formula, Rule::Assumption))?;
    }
    if saturation.refute(sheet, |saturation, sheet, pair| calculus.resolve(saturation, sheet, pair))? {
        return sheet.conclude(None);
    }
    let model = calculus.construct_model(&saturation, sheet)?;
    sheet.conclude(Some(&model))
}

impl Superposition {
    fn unranked(&self, lit: Lit) -> Lit {
        self.atoms[lit.var().index()].lit(lit.is_positive())
    }

    fn formula(&self, sheet: &mut Worksheet, multiset: &[Lit]) -> Formula {
        sheet.clause(&multiset.iter().map(|&lit| self.unranked(lit)).collect::<Vec<_>>())
    }

    fn resolve(
        &mut self,
        saturation: &mut Saturation,
        sheet: &mut Worksheet,
        pair: [usize; 2],
    ) -> Result<()> {
        let [Some((&first, left)), Some((&second, right))] = pair.map(|it| self.multisets[it].split_last())
        else {
            return Ok(());
        };
        if first != !second {
            return Ok(());
        }
        let (resolvent, pivot) = ([left, right].concat(), self.unranked(first).var());
        sheet.charge(1 + resolvent.len() / 4)?;
        self.add(saturation, sheet, resolvent, |formula| Inference::resolvent(formula, pair, pivot))
    }

    /// Adds a clause unless it is a tautology, and factors it at once if it needs that.
    fn add(
        &mut self,
        saturation: &mut Saturation,
        sheet: &mut Worksheet,
        mut multiset: Vec<Lit>,
        inference: impl FnOnce(Formula) -> Inference,
    ) -> Result<()> {
        multiset.sort_unstable();
        let mut set = multiset.clone();
        if !normalize(&mut set) {
            return Ok(());
        }
        let inference = inference(self.formula(sheet, &multiset));
        let Some(index) = saturation.add(sheet, set, inference)? else { return Ok(()) };
        self.multisets.push(multiset.clone());
        if let [.., before, greatest] = multiset[..]
            && before == greatest
        {
            multiset.truncate(multiset.partition_point(|&lit| lit < greatest) + 1);
            let (formula, atom) = (self.formula(sheet, &multiset), Some(self.unranked(greatest).var()));
            saturation.restate_last(Inference {
                formula,
                rule: Rule::Factoring,
                premises: vec![index],
                atom,
            });
            self.multisets.push(multiset);
        }
        Ok(())
    }

    fn construct_model(&self, saturation: &Saturation, sheet: &mut Worksheet) -> Result<Vec<Lit>> {
        let mut ascending = saturation.kept().to_vec();
        ascending.sort_by(|&a, &b| self.multisets[a].iter().rev().cmp(self.multisets[b].iter().rev()));
        let mut model: Vec<Lit> = Var::range(self.atoms.len()).map(Var::negative).collect();
        let mut table = Table::of_numbers(&["step", "clause", "so far", "makes true"]);
        for index in ascending {
            let clause = &self.multisets[index];
            let is_true = clause.iter().any(|&lit| model[lit.var().index()] == lit);
            let mut produced = String::new();
            if let Some(&greatest) = clause.last().filter(|_| !is_true) {
                debug_assert!(
                    greatest.is_positive(),
                    "in a saturated set, only a positive literal is needed"
                );
                model[greatest.var().index()] = greatest;
                produced = sheet.write_clause(&[self.unranked(greatest)])?;
            }
            let text = sheet.write(saturation.formula(index))?;
            table.rows.push(vec![(index + 1).to_string(), text, is_true.to_string(), produced]);
        }
        sheet.add_table("Model construction, from the smallest clause and with all atoms false", table)?;
        Ok(model.into_iter().map(|lit| self.unranked(lit)).collect())
    }
}
