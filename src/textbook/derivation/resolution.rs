//! Resolution on any pair of complementary literals, until the empty clause is derived or the set is
//! saturated. The shortest clause is taken first, so unit resolution comes before any other.

use super::saturation::Saturation;
use super::{Inference, Rule};
use crate::cnf::{Lit, Var, normalize};
use crate::formula::Form;
use crate::textbook::{Result, Worksheet, normal_form};

pub(in crate::textbook) fn run(sheet: &mut Worksheet, form: Form) -> Result<()> {
    let mut saturation = Saturation::default();
    for literals in normal_form::clauses(sheet, form)?.clauses() {
        let assumption = Inference::given(sheet.clause(literals), Rule::Assumption);
        saturation.add(sheet, literals.to_vec(), assumption)?;
    }
    if saturation.refute(sheet, resolve)? {
        return sheet.conclude(None);
    }
    let set: Vec<_> = saturation.kept().iter().map(|&index| saturation.formula(index)).collect();
    let set = sheet.write_set(&set)?;
    sheet.note(format!("Saturated set: {set}"));
    sheet.conclude(Some(&model(&saturation, sheet.graph.atom_count())))
}

fn resolve(saturation: &mut Saturation, sheet: &mut Worksheet, pair: [usize; 2]) -> Result<()> {
    let [first, second] = pair.map(|index| saturation.literals(index));
    let Some(pivot) = second.iter().find(|&&lit| first.binary_search(&!lit).is_ok()).map(|lit| lit.var())
    else {
        return Ok(());
    };
    let mut resolvent: Vec<Lit> =
        first.iter().chain(second).copied().filter(|lit| lit.var() != pivot).collect();
    sheet.charge(1 + resolvent.len() / 4)?;
    if normalize(&mut resolvent) {
        let inference = Inference::resolvent(sheet.clause(&resolvent), pair, pivot);
        saturation.add(sheet, resolvent, inference)?;
    }
    Ok(())
}

/// Goes through the atoms in order, and makes one true only if a clause that ends in it is still false.
/// No other clause can need that atom false: the resolvent of the two would have been false earlier.
fn model(saturation: &Saturation, atoms: usize) -> Vec<Lit> {
    let mut clauses: Vec<&[Lit]> =
        saturation.kept().iter().map(|&index| saturation.literals(index)).collect();
    clauses.sort_by_key(|clause| clause.last());
    let mut model: Vec<Lit> = Var::range(atoms).map(Var::negative).collect();
    for clause in clauses {
        if let Some(&last) = clause.last()
            && !clause.iter().any(|&lit| model[lit.var().index()] == lit)
        {
            model[last.var().index()] = last;
        }
    }
    model
}
