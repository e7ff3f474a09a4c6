//! Checks a written derivation step by step, and names the first bad one.
//!
//! Invariant: a step that is accepted follows from its premises, and all steps are of one rule set.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::reader::{self, Line};
use super::rule::{RuleSet, as_clause, as_implication, case_analysis, disjuncts, without_negations};
use super::{Inference, Rule};
use crate::cnf::{Lit, Var};
use crate::formula::{Form, Formula, Graph};
use crate::textbook::{Error, Exercise, Explanation, Result, Shape, Step, Verdict, Worksheet, normal_form};

/// Checks `bytes`, which are read as UTF-8. With an exercise, and the form that gives its clauses, the
/// derivation must also assume nothing else and end in ⊥, or in the goal if it is Hilbert's.
pub fn check_derivation(bytes: &[u8], about: Option<(Exercise, Form)>, limit: usize) -> Result<Explanation> {
    let (exercise, form) = about.unzip();
    let mut sheet = Worksheet::new(exercise.unwrap_or_default(), limit)?;
    sheet.charge(bytes.len() / 16)?;
    let text = String::from_utf8_lossy(bytes);
    let rule_set = reader::read(&text).find_map(|(_, line)| line.ok()?.rule.set());
    let requirements = form.map(|form| Requirements::new(&mut sheet, form, rule_set)).transpose()?;
    let mut checker = Checker { sheet, rule_set, requirements, inferences: Vec::new(), steps: Vec::new() };
    for (place, line) in reader::read(&text) {
        let line = line.map_err(|cause| Error::Rejected(format!("line {place}: {cause}")))?;
        let formula = checker.sheet.graph.parse_formula(&line.formula).map_err(|mut error| {
            (error.line, error.message) = (place, format!("step {}: {}", line.number, error.message));
            Error::Rejected(error.to_string())
        })?;
        checker.add(&line, formula).map_err(|error| match error {
            Error::Rejected(cause) => Error::Rejected(format!("line {place}: step {}: {cause}", line.number)),
            other => other,
        })?;
    }
    checker.finish()
}

/// What a derivation about an exercise may assume, and what it must reach.
struct Requirements {
    formulas: FxHashSet<Formula>,
    clauses: FxHashSet<BTreeSet<Lit>>,
    /// Absent for a refutation.
    goal: Option<Formula>,
}

impl Requirements {
    fn new(sheet: &mut Worksheet, form: Form, rule_set: Option<RuleSet>) -> Result<Self> {
        let (premises, goal) = sheet.claim();
        // A derivation of nothing but assumptions counts as a proof if the goal is a premise.
        let is_proof = rule_set.map_or(premises.contains(&goal), |set| set == RuleSet::Hilbert);
        let mut formulas: FxHashSet<Formula> = sheet.formulas.iter().copied().collect();
        if is_proof {
            formulas = premises.iter().map(|&premise| without_negations(&mut sheet.graph, premise)).collect();
        }
        let mut clauses = FxHashSet::default();
        if !is_proof && rule_set != Some(RuleSet::Cases) {
            let cnf = normal_form::clauses(sheet, form)?;
            clauses.extend(cnf.clauses().map(|clause| clause.iter().copied().collect()));
        }
        Ok(Self { formulas, clauses, goal: is_proof.then_some(goal) })
    }

    fn allows(&self, graph: &mut Graph, assumption: Formula) -> bool {
        let read_as = if self.goal.is_some() { without_negations(graph, assumption) } else { assumption };
        self.formulas.contains(&read_as)
            || as_clause(graph, assumption).is_some_and(|clause| self.clauses.contains(&clause))
    }
}

struct Checker {
    sheet: Worksheet,
    rule_set: Option<RuleSet>,
    requirements: Option<Requirements>,
    /// One for each step.
    inferences: Vec<Inference>,
    steps: Vec<Step>,
}

fn require(condition: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Rejected(cause())) }
}

impl Checker {
    fn add(&mut self, line: &Line, formula: Formula) -> Result<()> {
        let Line { number, rule, .. } = *line;
        require(self.steps.last().is_none_or(|last| last.number < number), || {
            "the numbers of the steps must increase".to_owned()
        })?;
        require(rule.set().is_none_or(|set| Some(set) == self.rule_set), || {
            format!("{} is not in the rule set of the earlier steps", rule.name())
        })?;
        let find = |premise: &usize| {
            let index = self.steps.binary_search_by_key(premise, |step| step.number);
            index.map_err(|_| Error::Rejected(format!("there is no earlier step {premise}")))
        };
        let premises: Vec<usize> = line.premises.iter().map(find).collect::<Result<_>>()?;
        self.sheet
            .charge(premises.iter().map(|&premise| self.steps[premise].formula.len()).sum::<usize>() / 2)?;
        let find = |name| {
            self.sheet
                .graph
                .find_atom(name)
                .ok_or_else(|| Error::Rejected(format!("there is no atom {name}")))
        };
        let inference =
            Inference { formula, rule, premises, atom: line.atom.as_deref().map(find).transpose()? };
        let step = inference.write(&mut self.sheet, number, |premise| self.steps[premise].number)?;
        self.justify(&inference)?;
        self.inferences.push(inference);
        self.steps.push(step);
        Ok(())
    }

    fn justify(&mut self, inference: &Inference) -> Result<()> {
        let Inference { rule, atom, .. } = *inference;
        let (graph, is_hilbert) = (&mut self.sheet.graph, rule.set() == Some(RuleSet::Hilbert));
        let mut read = |formula| if is_hilbert { without_negations(graph, formula) } else { formula };
        let premises: Vec<Formula> =
            inference.premises.iter().map(|&it| read(self.inferences[it].formula)).collect();
        let formula = read(inference.formula);
        let instance_of = |scheme: &str| {
            require(rule.has_instance(graph, formula), || format!("the formula is no instance of {scheme}"))
        };
        match rule {
            Rule::Assumption => require(
                self.requirements.as_ref().is_none_or(|requirements| requirements.allows(graph, formula)),
                || "the input does not give this assumption".to_owned(),
            ),
            Rule::Axiom1 => instance_of("F → (G → F)"),
            Rule::Axiom2 => instance_of("(F → (G → H)) → ((F → G) → (F → H))"),
            Rule::Axiom3 => instance_of("((F → G) → F) → F"),
            Rule::Axiom4 => instance_of("⊥ → F"),
            Rule::ModusPonens => {
                let follows = |minor, major| as_implication(graph, major) == Some((minor, formula));
                require(follows(premises[0], premises[1]) || follows(premises[1], premises[0]), || {
                    "modus ponens takes F and F → G, where G is the formula of this step".to_owned()
                })
            }
            Rule::Resolution => self.justify_resolvent(formula, [premises[0], premises[1]], atom),
            Rule::Factoring => {
                let clause =
                    as_clause(graph, premises[0]).filter(|it| Some(it) == as_clause(graph, formula).as_ref());
                let has_atom =
                    |clause: BTreeSet<Lit>| atom.is_none_or(|atom| clause.iter().any(|it| it.var() == atom));
                require(clause.is_some_and(has_atom), || {
                    "factoring takes a clause, and drops repetitions of its literals".to_owned()
                })
            }
            Rule::Simplification => {
                let simplified = graph.simplify(premises[0]);
                self.require_alike(formula, simplified)
            }
            Rule::Cases => {
                let atom = atom.expect("the reader asks for it");
                let expected = case_analysis(graph, premises[0], premises[1], atom);
                self.require_alike(formula, expected)
            }
        }
    }

    /// Constants may be simplified as far as the writer likes, and a disjunction bracketed in any way.
    fn require_alike(&mut self, formula: Formula, expected: Formula) -> Result<()> {
        let graph = &mut self.sheet.graph;
        let [found, wanted] = [formula, expected].map(|formula| graph.simplify(formula));
        if disjuncts(graph, found) == disjuncts(graph, wanted) { Ok(()) } else { self.reject_for(expected) }
    }

    fn justify_resolvent(
        &mut self,
        formula: Formula,
        premises: [Formula; 2],
        atom: Option<Var>,
    ) -> Result<()> {
        let clauses =
            [formula, premises[0], premises[1]].map(|formula| as_clause(&self.sheet.graph, formula));
        let [Some(found), Some(first), Some(second)] = clauses else {
            return Err(Error::Rejected("resolution takes two clauses and gives a clause".to_owned()));
        };
        let clashes = |lit: &&Lit| second.contains(&!**lit) && atom.is_none_or(|atom| lit.var() == atom);
        let mut resolvent = None;
        for &pivot in first.iter().filter(clashes) {
            self.sheet.charge(first.len() + second.len())?;
            let rest =
                first.iter().filter(|&&lit| lit != pivot).chain(second.iter().filter(|&&lit| lit != !pivot));
            if *resolvent.insert(rest.copied().collect::<BTreeSet<Lit>>()) == found {
                return Ok(());
            }
        }
        let Some(resolvent) = resolvent else {
            let place = atom.map(|atom| format!(" on {}", self.sheet.name(atom))).unwrap_or_default();
            return Err(Error::Rejected(format!("the two clauses have no complementary literals{place}")));
        };
        let expected = self.sheet.clause(&Vec::from_iter(resolvent));
        self.reject_for(expected)
    }

    fn reject_for(&mut self, expected: Formula) -> Result<()> {
        Err(Error::Rejected(format!("the rule gives {}", self.sheet.write(expected)?)))
    }

    fn finish(self) -> Result<Explanation> {
        let Self { mut sheet, requirements, inferences, steps, .. } = self;
        let last =
            inferences.last().ok_or_else(|| Error::Rejected("the derivation has no step".to_owned()))?;
        sheet.add("Derivation", Shape::Derivation(steps));
        let Some(Requirements { goal, .. }) = requirements else {
            let assumptions = inferences.iter().filter(|it| it.rule == Rule::Assumption).map(|it| it.formula);
            let assumptions: Vec<Formula> = assumptions.collect();
            let source = if assumptions.is_empty() {
                "no assumption".to_owned()
            } else {
                sheet.write_set(&assumptions)?
            };
            let conclusion = sheet.write(last.formula)?;
            sheet.note(format!("Derives {conclusion} from {source}."));
            sheet.explanation.verdict = Some(Verdict::Verified);
            return Ok(sheet.finish());
        };
        let wanted = goal.unwrap_or(Formula::FALSE);
        let text = sheet.write(wanted)?;
        let [found, expected] = [last.formula, wanted].map(|it| without_negations(&mut sheet.graph, it));
        require(found == expected, || format!("every step is right, but the last one is not {text}"))?;
        if goal.is_some() {
            sheet.negate_goal();
        }
        sheet.conclude(None)?;
        Ok(sheet.finish())
    }
}
