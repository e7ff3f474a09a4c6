//! Reads literals and clauses from Python's iterables and buffers.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyMemoryView, PyString};

pub fn list(literals: &Bound<PyAny>) -> PyResult<Vec<i32>> {
    let mut list = Vec::new();
    append(literals, &mut list).map(|()| list)
}

pub fn optional(literals: Option<&Bound<PyAny>>) -> PyResult<Vec<i32>> {
    literals.map_or(Ok(Vec::new()), list)
}

/// On an error, `into` may have some of them.
pub fn append(literals: &Bound<PyAny>, into: &mut Vec<i32>) -> PyResult<()> {
    let mut push = |item: Bound<PyAny>| checked(item.extract()?).map(|literal| into.push(literal));
    if let Ok(list) = literals.cast::<PyList>() {
        return list.iter().try_for_each(push);
    }
    refuse_text(literals)?;
    literals.try_iter()?.try_for_each(|item| push(item?))
}

/// Bytes would pass for a list of small numbers.
fn refuse_text(object: &Bound<PyAny>) -> PyResult<()> {
    if object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err(
            "expected integers, not text; add_formula and read_dimacs take text",
        ));
    }
    Ok(())
}

pub fn checked(number: i64) -> PyResult<i32> {
    let literal = i32::try_from(number).ok().filter(|&literal| literal != 0 && literal != i32::MIN);
    literal.ok_or_else(|| {
        PyValueError::new_err(format!(
            "{number} is not a literal, which is 1 to 2**31 - 1 or the negative of that"
        ))
    })
}

/// The clauses, each ended by 0, if `formula` is a buffer. One of two dimensions has a clause in each row,
/// padded with zeros, and one of a single dimension has the zeros already.
pub fn of_buffer(formula: &Bound<PyAny>) -> PyResult<Option<Vec<i32>>> {
    refuse_text(formula)?;
    let Ok(view) = PyMemoryView::from(formula) else { return Ok(None) };
    let format: String = view.getattr("format")?.extract()?;
    if format == "O" {
        return Ok(None);
    }
    let shape: Vec<usize> = view.getattr("shape")?.extract()?;
    let decoder = Decoder::new(&format, view.getattr("itemsize")?.extract()?)?;
    let bytes = view.call_method0("tobytes")?;
    let numbers =
        bytes.cast::<PyBytes>()?.as_bytes().chunks_exact(decoder.size).map(|item| decoder.decode(item));
    let mut literals = numbers.map(|number| if number == 0 { Ok(0) } else { checked(number) });
    match shape[..] {
        [_] => literals.collect::<PyResult<_>>().map(Some),
        [rows, width] => {
            let mut clauses = Vec::new();
            for _ in 0..rows {
                for literal in literals.by_ref().take(width) {
                    clauses.extend(Some(literal?).filter(|&literal| literal != 0));
                }
                clauses.push(0);
            }
            Ok(Some(clauses))
        }
        _ => Err(PyValueError::new_err(format!("clauses need one or two dimensions, not {}", shape.len()))),
    }
}

/// One of the integer formats of the `struct` module.
struct Decoder {
    size: usize,
    is_signed: bool,
    is_big_endian: bool,
}

impl Decoder {
    fn new(format: &str, size: usize) -> PyResult<Self> {
        let letter = format.trim_start_matches(['@', '=', '<', '>', '!']);
        if letter.len() != 1 || !"bBhHiIlLqQnN".contains(letter) || !(1..=8).contains(&size) {
            return Err(PyTypeError::new_err(format!(
                "clauses need a buffer of integers, not of format '{format}'"
            )));
        }
        let is_big_endian =
            format.starts_with(['>', '!']) || cfg!(target_endian = "big") && !format.starts_with('<');
        Ok(Self { size, is_signed: letter == letter.to_lowercase(), is_big_endian })
    }

    /// What is too large for the result is no literal either way.
    #[inline]
    fn decode(&self, item: &[u8]) -> i64 {
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits =
            if self.is_big_endian { item.iter().fold(0, push) } else { item.iter().rev().fold(0, push) };
        let unused = 64 - 8 * self.size;
        if self.is_signed { (bits << unused) as i64 >> unused } else { bits.try_into().unwrap_or(i64::MAX) }
    }
}
