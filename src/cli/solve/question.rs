//! The flags that ask for more than one answer, and the literals that they name.

use std::path::PathBuf;

use crate::cnf::{Lit, Var};
use anyhow::{Context, ensure};

use crate::cli::output;
use crate::cli::source::{NEGATIONS, Problem};

/// What `--project` calls the projection that the input declares.
const DECLARED: &str = "declared";

const HEADING: &str = "Assumptions, cores and models";

#[derive(clap::Args)]
pub struct QuestionArgs {
    /// Solve with these literals true, such as '1 -3' or 'rain -wet', and tell which of them fail
    #[arg(long, value_name = "LITS", allow_hyphen_values = true, help_heading = HEADING)]
    assume: Vec<String>,
    /// If unsatisfiable, write a minimal unsatisfiable subset of the clauses or formulas
    #[arg(long, value_name = "FILE", conflicts_with = "models", help_heading = HEADING)]
    pub core: Option<PathBuf>,
    /// Print up to N models, or all, and then their count
    #[arg(long, value_name = "N|all", value_parser = model_count, conflicts_with = "result", group = "listing", help_heading = HEADING)]
    pub models: Option<u64>,
    /// Print the literals that are true in every model, on 'b' lines
    #[arg(long, conflicts_with_all = ["core", "result"], group = "listing", help_heading = HEADING)]
    pub backbone: bool,
    /// Take only these variables for --models or --backbone, such as '1-8 20' or 'rain wet'; 'declared' is those of 'c ind' or 'c p show'
    #[arg(long, value_name = "VARS", requires = "listing", help_heading = HEADING)]
    project: Vec<String>,
    /// Print variables by the names that DIMACS comments such as 'c 12 Radio' give them
    #[arg(long, help_heading = HEADING)]
    pub names: bool,
}

fn model_count(text: &str) -> Result<u64, &'static str> {
    let count = if text == "all" { Some(u64::MAX) } else { text.parse().ok() };
    count.filter(|&count| count > 0).ok_or("expected a number from 1 up, or 'all'")
}

impl QuestionArgs {
    pub fn has_assumptions(&self) -> bool {
        !self.assume.is_empty()
    }

    /// Whether the names or the projection in the comments of a DIMACS file could matter.
    pub fn needs_comments(&self) -> bool {
        self.names || self.has_assumptions() || self.models.is_some() || self.backbone
    }

    pub fn assumptions(&self, problem: &Problem) -> anyhow::Result<Vec<Lit>> {
        let literal = |word: &str| match word.strip_prefix(NEGATIONS) {
            Some(name) => variable(name, problem).map(Var::negative),
            None => variable(word, problem).map(Var::positive),
        };
        words(&self.assume, problem)
            .into_iter()
            .map(literal)
            .collect::<anyhow::Result<_>>()
            .context("--assume")
    }

    /// In order, each once. Without the flag, these are all the user's variables.
    pub fn projection(&self, problem: &Problem) -> anyhow::Result<Vec<Var>> {
        if self.project.is_empty() {
            if problem.declared_projection().is_some() {
                output::warn("the input declares a projection, which only '--project declared' applies");
            }
            return Ok(Var::range(problem.variables()).collect());
        }
        let mut projection = Vec::new();
        for word in words(&self.project, problem) {
            projection.extend(variables(word, problem).context("--project")?);
        }
        projection.sort_unstable();
        projection.dedup();
        Ok(projection)
    }
}

/// Blanks or commas separate them, and a list of numbers may end in 0, as a clause does.
fn words<'a>(lists: &'a [String], problem: &Problem) -> Vec<&'a str> {
    let mut words = Vec::new();
    for list in lists {
        // Neither parts a name in quotes, and a comma does not part `x[1,2]` or `p_{1,2}`.
        let (mut is_quoted, mut depth) = (false, 0usize);
        let separates = |character: char| {
            match character {
                '"' => is_quoted = !is_quoted,
                '[' | '{' if !is_quoted => depth += 1,
                ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            !is_quoted && (character.is_whitespace() || character == ',' && depth == 0)
        };
        words.extend(list.split(separates).filter(|word| !word.is_empty()));
        words.pop_if(|word| *word == "0" && problem.variable(word).is_err());
    }
    words
}

fn variable(word: &str, problem: &Problem) -> anyhow::Result<Var> {
    match word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(quoted) => problem.variable(word).or_else(|_| problem.variable(&quoted.replace("\"\"", "\""))),
        None => problem.variable(word),
    }
}

/// One variable, a range of numbers, or those that the input declares.
fn variables(word: &str, problem: &Problem) -> anyhow::Result<Vec<Var>> {
    let is_number = |text: &str| text.parse::<usize>().is_ok() && problem.names().is_none();
    if let Some(declared) = problem.declared_projection().filter(|_| word == DECLARED) {
        return declared.iter().map(|var| problem.variable(&var.positive().to_string())).collect();
    } else if let Some((first, last)) =
        word.split_once('-').filter(|&(first, last)| is_number(first) && is_number(last))
    {
        let (first, last) = (problem.variable(first)?, problem.variable(last)?);
        ensure!(first <= last, "the range `{word}` is empty; put the lower number first");
        return Ok((first.index()..=last.index()).map(Var::from_index).collect());
    }
    let found = variable(word, problem);
    ensure!(found.is_ok() || word != DECLARED, "the input declares no projection with 'c ind' or 'c p show'");
    Ok(vec![found?])
}
