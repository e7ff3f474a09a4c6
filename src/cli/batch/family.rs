//! Family ranges: the sizes of `--n`, and the templates of `--gen` that they fill.

use std::str::FromStr;

use anyhow::{Context, Result, ensure};

/// A larger range is a slip, and listing it would exhaust the memory.
const MOST_SIZES: usize = 1_000_000;
const OPERATORS: [char; 4] = ['+', '-', '*', '/'];

#[derive(Clone)]
pub struct Sizes(pub Vec<u32>);

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let ranges: Option<Vec<_>> = text.split(',').map(range).collect();
        let ranges =
            ranges.ok_or("expected ascending ranges or sizes, such as 5..60, 10..100:10 or 8,16,32")?;
        let sizes = Vec::from_iter(ranges.into_iter().flatten().take(MOST_SIZES + 1));
        if sizes.len() > MOST_SIZES { Err(format!("more than {MOST_SIZES} sizes")) } else { Ok(Self(sizes)) }
    }
}

/// Reads `FIRST[..LAST[:STEP]]`.
fn range(text: &str) -> Option<impl Iterator<Item = u32>> {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let (ends, step) = text.split_once(':').unwrap_or((text, "1"));
    let (first, last) = ends.split_once("..").unwrap_or((ends, ends));
    let (first, last, step) = (number(first)?, number(last)?, number(step)?);
    (first <= last && step > 0).then(|| (first..=last).step_by(step as usize))
}

/// Replaces each `{EXPRESSION}` by its value.
pub fn fill(template: &str, n: u32) -> Result<String> {
    let mut pieces = template.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (expression, rest) = piece.split_once('}').context("a { is not closed")?;
        let value = evaluate(expression, n).with_context(|| {
            format!("cannot evaluate {{{expression}}} for n = {n}; use n, whole numbers and + - * /, as in {{2*n+1}}")
        })?;
        ensure!(value >= 0, "{{{expression}}} is negative for n = {n}");
        filled += &format!("{value}{rest}");
    }
    Ok(filled)
}

/// Whether `text` is arithmetic on n and whole numbers.
pub fn is_expression(text: &str) -> bool {
    let mut operands = text.split(OPERATORS).map(str::trim);
    text.contains('n') && operands.all(|operand| operand == "n" || operand.parse::<i64>().is_ok())
}

/// A sum of products, from left to right. Division rounds towards zero.
fn evaluate(expression: &str, n: u32) -> Option<i64> {
    let operators = ["+"].into_iter().chain(expression.matches(OPERATORS));
    let (mut sum, mut product) = (0i64, 0i64);
    for (operator, operand) in operators.zip(expression.split(OPERATORS).map(str::trim)) {
        let value = if operand == "n" { i64::from(n) } else { operand.parse().ok()? };
        (sum, product) = match operator {
            "*" => (sum, product.checked_mul(value)?),
            "/" => (sum, product.checked_div(value)?),
            "+" => (sum.checked_add(product)?, value),
            _ => (sum.checked_add(product)?, -value),
        };
    }
    sum.checked_add(product)
}
