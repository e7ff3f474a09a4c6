//! Reads combinational circuits in the AIGER format, ASCII (`aag`) and binary (`aig`).
//!
//! Invariant: in an [`Aiger`], variable 0 is false, the inputs follow, and then the gates, each after
//! those that it reads. Memory is bounded by the file's size and [`MAX_INPUTS`], whatever its header says.

use rustc_hash::FxHashMap;

use super::{Formula, Graph};
use crate::cnf::MAX_VARIABLES;

/// The inputs of a binary file take no bytes, so without a limit a short header could fill the memory.
const MAX_INPUTS: usize = 1 << 22;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct AigerError(String);

#[derive(Clone, Debug)]
pub struct Aiger {
    /// The name of each input, where the symbol table gives one.
    pub input_names: Vec<Option<String>>,
    pub output_names: Vec<Option<String>>,
    pub bad_state_names: Vec<Option<String>>,
    /// The literals of the outputs, the bad-state properties and the constraints, in this order.
    roots: Vec<usize>,
    gates: Vec<[usize; 2]>,
}

/// What a circuit computes, as formulas.
pub struct Signals {
    pub outputs: Vec<Formula>,
    /// Each is true where its property fails.
    pub bad_states: Vec<Formula>,
    /// Assignments of the inputs that make one of these false are ignored.
    pub constraints: Vec<Formula>,
}

impl Aiger {
    /// Whether a file that starts with `bytes` has an AIGER header.
    pub fn has_header(bytes: &[u8]) -> bool {
        matches!(bytes, [b'a', b'a' | b'i', b'g', b' ' | b'\t', rest @ ..]
            if rest.trim_ascii_start().first().is_some_and(u8::is_ascii_digit))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, AigerError> {
        let mut reader = Reader { rest: bytes, line: 0, variables: 0, is_text: bytes.starts_with(b"aag") };
        let header = reader.header()?;
        let listed_inputs = if header.is_binary { 0 } else { header.inputs };
        let inputs = reader.literals(listed_inputs, "an input")?;
        let mut roots = reader.literals(header.outputs, "an output")?;
        roots.extend(reader.literals(header.bad_states, "a bad-state property")?);
        roots.extend(reader.literals(header.constraints, "a constraint")?);
        let gates = if header.is_binary {
            reader.binary_gates(&header)?
        } else {
            let gates = (0..header.gates).map(|_| reader.literal_line("an AND gate of three literals"));
            sort_gates(&inputs, &gates.collect::<Result<Vec<_>, _>>()?, &mut roots)?
        };
        let [input_names, output_names, bad_state_names] =
            [header.inputs, header.outputs, header.bad_states].map(|count| vec![None; count]);
        let mut aiger = Self { input_names, output_names, bad_state_names, roots, gates };
        reader.symbols(&header, &mut aiger)?;
        Ok(aiger)
    }

    /// Builds the circuit. Each input for which `known` has no formula becomes a new atom.
    pub fn import(&self, graph: &mut Graph, known: impl Fn(usize) -> Option<Formula>) -> Signals {
        let input = |(index, name): (usize, &Option<String>)| {
            known(index).unwrap_or_else(|| {
                let mut name = name.clone().unwrap_or_else(|| format!("i{index}"));
                // Two inputs stay two, even if the symbol table gives them one name.
                while graph.find_atom(&name).is_some() {
                    name += &format!("@{index}");
                }
                graph.named(&name)
            })
        };
        let inputs: Vec<Formula> = self.input_names.iter().enumerate().map(input).collect();
        self.build(graph, &inputs)
    }

    /// Builds the circuit over one formula for each input.
    pub fn build(&self, graph: &mut Graph, inputs: &[Formula]) -> Signals {
        assert_eq!(inputs.len(), self.input_names.len());
        let mut variables = [&[Formula::FALSE], inputs].concat();
        let formula = |graph: &mut Graph, variables: &[Formula], literal: usize| match literal % 2 {
            0 => variables[literal / 2],
            _ => graph.not(variables[literal / 2]),
        };
        for gate in &self.gates {
            let children = gate.map(|literal| formula(graph, &variables, literal));
            variables.push(graph.and(&children));
        }
        let mut outputs: Vec<Formula> =
            self.roots.iter().map(|&literal| formula(graph, &variables, literal)).collect();
        let mut bad_states = outputs.split_off(self.output_names.len());
        let constraints = bad_states.split_off(self.bad_state_names.len());
        Signals { outputs, bad_states, constraints }
    }
}

struct Header {
    is_binary: bool,
    inputs: usize,
    outputs: usize,
    bad_states: usize,
    constraints: usize,
    gates: usize,
}

struct Reader<'a> {
    rest: &'a [u8],
    line: usize,
    variables: usize,
    /// Whether a lone CR ends a line. In a binary file that byte may start a gate.
    is_text: bool,
}

impl<'a> Reader<'a> {
    fn header(&mut self) -> Result<Header, AigerError> {
        let line = self.next_line().filter(|line| Aiger::has_header(line)).unwrap_or_default();
        let counts = line.get(3..).and_then(numbers).filter(|counts| (5..=9).contains(&counts.len()));
        let counts = counts
            .ok_or_else(|| self.error("expected an AIGER header, `aag M I L O A` or `aig M I L O A`"))?;
        let [variables, inputs, latches, outputs, gates, bad_states, constraints] =
            std::array::from_fn(|index| counts.get(index).copied().unwrap_or(0));
        let is_binary = line.starts_with(b"aig");
        self.variables = variables;
        let complaint = if latches > 0 {
            format!(
                "the circuit has latches ({latches}); only combinational circuits are read, so unroll it first: \
                 for K steps, ABC's 'read FILE; frames -F K -i; orpos; write_aiger OUT' does"
            )
        } else if counts.iter().skip(7).any(|&count| count > 0) {
            "the circuit has justice or fairness constraints, which speak of infinite runs and are not read"
                .to_owned()
        } else if inputs > MAX_INPUTS || counts.iter().any(|&count| count > MAX_VARIABLES) {
            format!("the limits are {MAX_INPUTS} inputs and {MAX_VARIABLES} variables")
        } else if inputs + gates > variables || (is_binary && inputs + gates != variables) {
            format!("{inputs} inputs and {gates} gates do not fit the header's {variables} variables")
        } else {
            return Ok(Header { is_binary, inputs, outputs, bad_states, constraints, gates });
        };
        Err(self.error(&complaint))
    }

    fn literals(&mut self, count: usize, what: &str) -> Result<Vec<usize>, AigerError> {
        (0..count).map(|_| self.literal_line(what).map(|[literal]| literal)).collect()
    }

    fn literal_line<const COUNT: usize>(&mut self, what: &str) -> Result<[usize; COUNT], AigerError> {
        let line = self
            .next_line()
            .ok_or_else(|| self.error(&format!("expected {what}, but the file is cut short")))?;
        let literals: Option<[usize; COUNT]> = numbers(line).and_then(|numbers| numbers.try_into().ok());
        let literals = literals.ok_or_else(|| self.error(&format!("expected {what}")))?;
        match literals.iter().find(|&literal| literal / 2 > self.variables) {
            Some(literal) => {
                Err(self
                    .error(&format!("literal {literal} is past the header's {} variables", self.variables)))
            }
            None => Ok(literals),
        }
    }

    fn binary_gates(&mut self, header: &Header) -> Result<Vec<[usize; 2]>, AigerError> {
        let start = self.rest;
        let gate = |number: usize| {
            let mut gate = || {
                let output = 2 * (header.inputs + number);
                let first = output.checked_sub(self.delta().filter(|&delta| delta > 0)?)?;
                Some([first, first.checked_sub(self.delta()?)?])
            };
            gate().ok_or_else(|| {
                AigerError(format!("AND gate {number} of {} is damaged or cut short", header.gates))
            })
        };
        let gates = (1..=header.gates).map(gate).collect();
        self.line += memchr::memchr_iter(b'\n', &start[..start.len() - self.rest.len()]).count();
        gates
    }

    /// Reads the difference between two literals of a binary gate: seven bits a byte, lowest first, with
    /// the top bit set if more follow. Five bytes hold any literal.
    fn delta(&mut self) -> Option<usize> {
        let length = self.rest.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
        let bytes = self.rest.split_off(..length)?;
        Some(bytes.iter().rfold(0, |delta, &byte| delta << 7 | usize::from(byte & 0x7f)))
    }

    fn symbols(&mut self, header: &Header, aiger: &mut Aiger) -> Result<(), AigerError> {
        while let Some(line) = self.next_line() {
            let (table, entry) = match line {
                [] => continue,
                // The names of constraints are never printed, so they are skipped.
                [b'c', b'0'..=b'9', ..] if header.constraints > 0 => continue,
                [b'c', ..] => break,
                [b'i', entry @ ..] => (&mut aiger.input_names[..], entry),
                [b'o', entry @ ..] => (&mut aiger.output_names[..], entry),
                [b'b', entry @ ..] => (&mut aiger.bad_state_names[..], entry),
                _ => {
                    return Err(
                        self.error("expected a symbol or a comment; does the header count every gate?")
                    );
                }
            };
            let entry = String::from_utf8_lossy(entry);
            let found = entry
                .split_once([' ', '\t'])
                .and_then(|(index, name)| Some((table.get_mut(index.parse::<usize>().ok()?)?, name)));
            let (slot, name) =
                found.ok_or_else(|| self.error("expected the number of an input or output, and its name"))?;
            *slot = Some(name.trim().replace(char::is_control, "\u{fffd}"));
        }
        Ok(())
    }

    fn next_line(&mut self) -> Option<&'a [u8]> {
        self.line += 1;
        let end = memchr::memchr2(b'\n', if self.is_text { b'\r' } else { b'\n' }, self.rest);
        let length =
            end.map_or(self.rest.len(), |end| end + 1 + usize::from(self.rest[end..].starts_with(b"\r\n")));
        self.rest.split_off(..length).filter(|line| !line.is_empty()).map(<[u8]>::trim_ascii)
    }

    fn error(&self, message: &str) -> AigerError {
        AigerError(format!("line {}: {message}", self.line))
    }
}

fn numbers(line: &[u8]) -> Option<Vec<usize>> {
    str::from_utf8(line).ok()?.split_ascii_whitespace().map(|word| word.parse().ok()).collect()
}

/// How far the topological sort has got with a variable.
#[derive(Clone, Copy)]
enum Variable {
    /// Not yet visited. It is defined by the gate with this index in the file.
    Waiting(usize),
    /// The same, while the gates that it reads are being sorted. To meet it again means a cycle.
    Open(usize),
    Numbered(usize),
}

/// An ASCII file may number and order its gates freely. This renumbers them, and the `outputs`.
fn sort_gates(
    inputs: &[usize],
    gates: &[[usize; 3]],
    outputs: &mut [usize],
) -> Result<Vec<[usize; 2]>, AigerError> {
    let fail = |literal: usize, problem: &str| Err(AigerError(format!("literal {literal} {problem}")));
    let mut variables = FxHashMap::from_iter([(0, Variable::Numbered(0))]);
    let defined_inputs =
        inputs.iter().zip(1..).map(|(&literal, number)| (literal, Variable::Numbered(number)));
    let defined_gates = gates.iter().enumerate().map(|(index, gate)| (gate[0], Variable::Waiting(index)));
    for (literal, variable) in defined_inputs.chain(defined_gates) {
        if literal % 2 == 1 || variables.insert(literal / 2, variable).is_some() {
            return fail(literal, "cannot be defined: it is negated, constant or defined twice");
        }
    }
    let renumbered = |variables: &FxHashMap<usize, Variable>, literal: usize| match variables[&(literal / 2)]
    {
        Variable::Numbered(number) => 2 * number + literal % 2,
        _ => unreachable!("a gate is numbered after its inputs"),
    };
    let mut sorted = Vec::new();
    let all = gates.iter().map(|gate| gate[0]).chain(outputs.iter().copied());
    let mut stack: Vec<(usize, bool)> = all.rev().map(|literal| (literal, false)).collect();
    while let Some((literal, inputs_done)) = stack.pop() {
        match variables.get(&(literal / 2)).copied() {
            None => return fail(literal, "is used, but is neither an input nor a gate"),
            Some(Variable::Numbered(_)) => {}
            Some(Variable::Waiting(index)) => {
                variables.insert(literal / 2, Variable::Open(index));
                stack.extend([(literal, true), (gates[index][2], false), (gates[index][1], false)]);
            }
            Some(Variable::Open(index)) if inputs_done => {
                sorted.push([1, 2].map(|side| renumbered(&variables, gates[index][side])));
                variables.insert(literal / 2, Variable::Numbered(inputs.len() + sorted.len()));
            }
            Some(Variable::Open(_)) => return fail(literal, "depends on itself: the gates form a cycle"),
        }
    }
    outputs.iter_mut().for_each(|output| *output = renumbered(&variables, *output));
    Ok(sorted)
}
