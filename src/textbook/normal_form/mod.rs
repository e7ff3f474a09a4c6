//! The stages on the way to a normal form, and the clauses for the procedures that need them.

mod by_rule;

use super::rewriting::operands;
use super::{Detail, Result, Table, Worksheet};
use crate::cnf::{Cnf, Lit, normalize};
use crate::formula::{Action, Form, Formula, Kind, Nnf, Position, Renaming, clean_up};

/// More clauses than this would only clutter the page before their clean-up, and are shown after it alone.
const MOST_RAW_CLAUSES: usize = 200;

/// What a clause is taken to cost, to turn the symbols left into a limit on the number of clauses.
pub(super) const SYMBOLS_PER_CLAUSE: usize = 64;

pub(super) fn negation(sheet: &mut Worksheet, detail: Detail) -> Result<()> {
    if detail == Detail::Rules {
        return by_rule::negation(sheet, Form::Cnf)?.finish(sheet, "Rewriting").map(drop);
    }
    let (nnf, table) = stages(sheet, Form::Cnf)?;
    sheet.add_table("Stages", table)?;
    sheet.explanation.result = Some(sheet.write(nnf.formula)?);
    Ok(())
}

/// The clean-up leaves no contradictory term, so the first term is a model and only ⊥ is unsatisfiable.
pub(super) fn disjunctive(sheet: &mut Worksheet, detail: Detail, gives_verdict: bool) -> Result<()> {
    let dnf = distributed(sheet, Form::Dnf, detail)?;
    if !gives_verdict {
        return Ok(());
    }
    let term = operands(&sheet.graph, operands(&sheet.graph, dnf, Kind::Or)[0], Kind::And);
    let model: Vec<Lit> = term.into_iter().filter_map(|part| sheet.graph.as_literal(part)).collect();
    sheet.conclude((dnf != Formula::FALSE).then_some(&model))
}

/// Shows the way to a CNF or DNF, and returns it.
pub(super) fn distributed(sheet: &mut Worksheet, form: Form, detail: Detail) -> Result<Formula> {
    if detail == Detail::Rules {
        return by_rule::distributed(sheet, form)?.finish(sheet, "Rewriting");
    }
    let (nnf, mut table) = stages(sheet, form)?;
    let mut show = |sheet: &mut Worksheet, stage: &str, clauses: &Cnf| -> Result<(Formula, String)> {
        let unit = if form == Form::Dnf { "term" } else { "clause" };
        let plural = if clauses.len() == 1 { "" } else { "s" };
        let formula = as_formula(sheet, clauses, form);
        let text = sheet.write(formula)?;
        table.rows.push(vec![format!("{stage}: {} {unit}{plural}", clauses.len()), text.clone()]);
        Ok((formula, text))
    };
    let (formula, text) = if let Ok(raw) = nnf.distribute(&sheet.graph, MOST_RAW_CLAUSES) {
        show(sheet, "distribute", &raw)?;
        show(sheet, "clean up", &clean_up(&raw))?
    } else {
        let clauses = nnf.distribute_and_clean_up(&sheet.graph, sheet.symbols_left() / SYMBOLS_PER_CLAUSE)?;
        show(sheet, "distribute and clean up", &clauses)?
    };
    sheet.add_table("Stages", table)?;
    sheet.explanation.result = Some(text);
    Ok(formula)
}

/// The input's clauses as distribution gives them. A note says what each added atom stands for.
pub(super) fn raw_clauses(sheet: &mut Worksheet, form: Form) -> Result<Cnf> {
    let nnf = rewrite(sheet, form)?;
    for definition in &nnf.definitions {
        let body = sheet.write(definition.body)?;
        sheet.note(format!("{} stands for {body}.", sheet.name(definition.name)));
    }
    let raw = nnf.distribute(&sheet.graph, sheet.symbols_left() / SYMBOLS_PER_CLAUSE)?;
    sheet.charge(raw.literals().len())?;
    Ok(raw)
}

/// As [`raw_clauses`], but each is sorted and has no literal twice, and tautologies are dropped.
pub(super) fn clauses(sheet: &mut Worksheet, form: Form) -> Result<Cnf> {
    let mut cnf = Cnf::default();
    for mut clause in raw_clauses(sheet, form)?.clauses().map(<[_]>::to_vec) {
        if normalize(&mut clause) {
            cnf.push(&clause);
        }
    }
    Ok(cnf)
}

fn rewrite(sheet: &mut Worksheet, form: Form) -> Result<Nnf> {
    let formula = sheet.formula();
    // Each stage makes passes over the formula, whether it is then written or not.
    sheet.charge(sheet.graph.tree_size(formula).saturating_mul(8))?;
    let limit = sheet.symbols_left() / SYMBOLS_PER_CLAUSE;
    Ok(sheet.graph.nnf(formula, form, limit)?)
}

fn stages(sheet: &mut Worksheet, form: Form) -> Result<(Nnf, Table)> {
    let nnf = rewrite(sheet, form)?;
    let mut table = Table::new(&["stage", "formula"]);
    table.rows.push(vec!["start".to_owned(), sheet.write(nnf.stages[0].before)?]);
    for stage in nnf.stages.iter().filter(|stage| stage.before != stage.after) {
        let name = match stage.action {
            Action::RemoveConstants => "remove constants",
            Action::ExpandCounts => "expand counts",
            Action::ExpandEquivalences => "expand equivalences",
            Action::RemoveImplications => "remove implications",
            Action::PushNegations => "push negations inward",
            Action::Rename(renaming) => {
                list_renamed(sheet, stage.before, renaming)?;
                "rename"
            }
        };
        table.rows.push(vec![name.to_owned(), sheet.write(stage.after)?]);
    }
    for definition in &nnf.definitions {
        let defining = sheet.graph.defining_formula(*definition);
        let text = sheet.write(defining)?;
        sheet.note(format!("{} is defined by {text}.", sheet.name(definition.name)));
    }
    Ok((nnf, table))
}

/// Shows the positions that `renaming` replaces, and returns them.
fn list_renamed(sheet: &mut Worksheet, formula: Formula, renaming: Renaming) -> Result<Vec<Position>> {
    // Written out, the positions of a deep formula take quadratic space, so that is charged first.
    let (_, path_lengths) = sheet.graph.fold(&[formula], |_, children: &[(usize, usize)]| {
        children.iter().fold((1usize, 0usize), |(size, paths), &(child_size, child_paths)| {
            (size.saturating_add(child_size), paths.saturating_add(child_size).saturating_add(child_paths))
        })
    })[&formula];
    sheet.charge(path_lengths)?;
    let mut table = Table::new(&["position", "polarity", "subformula"]);
    let positions = sheet.graph.renamed_positions(formula, renaming, sheet.symbols_left())?;
    for position in &positions {
        let (part, polarity) = sheet.graph.at(formula, position).expect("it is a position of the formula");
        table.rows.push(vec![position.to_string(), polarity.to_string(), sheet.write(part)?]);
    }
    sheet.add_table("Renamed positions", table)?;
    Ok(positions)
}

fn as_formula(sheet: &mut Worksheet, clauses: &Cnf, form: Form) -> Formula {
    let part = |clause| {
        let literals = sheet.literals(clause);
        if form == Form::Dnf { sheet.graph.and(&literals) } else { sheet.graph.or(&literals) }
    };
    let parts: Vec<Formula> = clauses.clauses().map(part).collect();
    if form == Form::Dnf { sheet.graph.or(&parts) } else { sheet.graph.and(&parts) }
}
