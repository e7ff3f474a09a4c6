//! Reading and printing formula text.

use crate::formula::{Comparison, Graph, Kind, Notation};
use fastrand::Rng;

use super::known::parse;
use super::random::samples;
use super::table;

#[test]
fn every_spelling_means_what_it_should_and_prints_back() {
    for sample in samples(1, 1500, 10) {
        let (mut graph, formula) = sample.parse();
        assert_eq!(table(&graph, formula), sample.table, "{}", sample.text);
        for notation in [Notation::Ascii, Notation::Unicode] {
            let printed = graph.display(formula, notation).to_string();
            assert_eq!(graph.parse_formula(&printed), Ok(formula), "{printed}");
        }
    }
}

#[test]
fn formulas_are_kept_as_written() {
    for (text, printed) in [
        ("b & a & b & true", "b & a & b & true"),
        ("(a & b) & c", "(a & b) & c"),
        ("~~a", "!!a"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a <-> b <-> c", "(a <-> b) <-> c"),
        ("a<-b", "b -> a"),
        ("a-b->c", "a-b -> c"),
        ("a|b&c^d", "(a | (b & c)) ^ d"),
        ("nota & हिन्दी & 1a", "nota & हिन्दी & 1a"),
        ("¬[P ∧ Q] ∨ [P]", "!(P & Q) | P"),
        ("[[x[3] | m[i][j].y]&not[a]]or[b]", "((x[3] | m[i][j].y) & !a) | b"),
        ("[a]and[b]->[a[-1]]", "a & b -> a[-1]"),
        ("atmost(1, x[1,2], or[3], [12], [a]b)", "atmost(1, x[1,2], or[3], [12], [a]b)"),
        ("$true & !$FALSE & $t & $true1", "true & !false & $t & $true1"),
        (
            r#""a" & "carry in" & "1" & "and" & "a""b" & "[a""#,
            r#"a & "carry in" & "1" & "and" & "a""b" & "[a""#,
        ),
        ("a ≡ b -> c", "a <-> (b -> c)"),
        ("p_{1,1} & [p_{1, 1}] & q_{i+1}'_{j}[2]", "p_{1,1} & p_{1,1} & q_{i+1}'_{j}[2]"),
        ("a, !b,\n a -> atmost(1, b, c)", "a & !b & (a -> atmost(1, b, c))"),
        ("{{a},{¬a,b}}", "a & (!a | b)"),
        ("{ {p_{1,2}, -c_}, {}, □ }; d", "(p_{1,2} | !c_) & false & false & d"),
        ("{}", "true"),
        ("both := a & b; both | !both", "(a & b) | !(a & b)"),
    ] {
        let (graph, formula) = parse(text);
        assert_eq!(graph.display(formula, Notation::Ascii).to_string(), printed);
    }
}

#[test]
fn a_list_with_any_connective_is_no_table() {
    for first in ["NOT a", "not(a)", "!a", "atleast(1, a)", "a & d", "p_{1,1}"] {
        let document = Graph::default().parse(&format!("{first}, b\nc")).unwrap();
        assert_eq!(document.statements.len(), 3);
    }
    assert!(Graph::default().parse("-a, b\nc, 1 # do not sort!").is_err());
}

#[test]
fn a_name_may_have_decomposed_accents() {
    for name in ["e\u{301}te\u{301}", "Vie\u{323}\u{302}t-1", "か\u{3099}", "\u{1112}\u{1161}\u{11ab}"] {
        let (mut graph, formula) = parse(name);
        assert_eq!(formula, graph.named(name));
    }
}

#[test]
fn any_name_prints_so_that_it_reads_back() {
    let mut rng = Rng::with_seed(4);
    let pieces = ["a", "1", "[", "]", "\"", " ", "-", ",", "or", "$true", "#", "¬", "\u{301}", "_{", "}"];
    for _ in 0..5000 {
        let name: String = (0..rng.usize(..5)).map(|_| rng.choice(pieces).unwrap()).collect();
        let mut graph = Graph::default();
        let atom = graph.named(&name);
        let negated = graph.not(atom);
        let formula = graph.node(Kind::Count(Comparison::AtMost, 1), &[atom, negated, atom]);
        let printed = graph.display(formula, Notation::Ascii).to_string();
        assert_eq!(graph.parse_formula(&printed), Ok(formula), "{printed}");
    }
}

#[test]
fn statements_know_their_lines() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = "a; b\n% note\n-a\n(c\n| d) &\ne\n-> f\ng := a\ng |= h;\n".replace('\n', line_end);
        let document = Graph::default().parse(&text).unwrap();
        let lines: Vec<usize> = document.statements.iter().map(|statement| statement.line).collect();
        assert_eq!((lines, document.goal.unwrap().line), (vec![1, 1, 3, 4, 9], 9));
    }
}

#[test]
fn premises_and_clauses_are_statements_of_their_own() {
    let mut graph = Graph::default();
    let expected = graph.parse("a; a -> b\nc\n!c | d |= b & (c | d)").unwrap();
    assert_eq!(graph.parse("a, a -> b,\n{{c},\n{!c, d}} ⊨ {{b}, {c, d}}"), Ok(expected));
}

#[test]
fn a_definition_may_take_a_name_from_an_earlier_text() {
    let (mut graph, _) = parse("t & a");
    assert_eq!(graph.parse_formula("t := a; t"), Ok(graph.named("a")));
    assert!(graph.parse("t; t := a").is_err());
}

#[test]
fn errors_give_the_place_and_what_was_expected() {
    for (text, line, column, message) in [
        ("a &\n\n", 1, 4, "found the end of the input"),
        ("a\r\nü b", 2, 3, "expected an operator, `;` or the end of the line, found `b`"),
        ("a\r(b |\rc", 2, 1, "a `)` to close this bracket"),
        ("a)", 1, 2, "found `)`"),
        ("(a; b)", 1, 3, "an operator or `)`"),
        ("[a | b)", 1, 7, "an operator or `]`"),
        ("a & [b", 1, 5, "a `]` to close this bracket"),
        ("x[1 | y]", 1, 2, "found `[`"),
        ("a]", 1, 2, "found `]`"),
        ("a & \"b\nc\"", 1, 5, "found `\"`"),
        ("a | 12", 1, 5, "a bare number is no name"),
        ("atmost(a, b)", 1, 8, "a bound"),
        ("atmost(99999999999, b)", 1, 8, "a bound"),
        ("exactly", 1, 8, "`(` after `exactly`"),
        ("a := a", 1, 1, "already in use"),
        ("a := b\na := c", 2, 1, "defined twice"),
        ("a |= b\nc", 2, 1, "after the goal"),
        ("a |= b, c", 1, 7, "after the goal"),
        ("a,, b", 1, 3, "found `,`"),
        ("(a, b)", 1, 3, "an operator or `)`"),
        ("name,time\nphp.cnf,-0.5", 1, 5, "a table of values"),
        ("{a, b}", 1, 2, "braces of its own"),
        ("{{1, -2}}", 1, 3, "a name or a negated name"),
        ("{{a | b}}", 1, 5, "`,` or `}`"),
        ("{{a}, {b}", 1, 10, "`,` or `}`, found the end"),
        ("{{a}} & b", 1, 7, "after a set of clauses"),
        ("p_{1", 1, 3, "found `{`"),
        ("a\u{200b}", 1, 2, "U+200B"),
    ] {
        let error = Graph::default().parse(text).unwrap_err();
        assert_eq!((error.line, error.column), (line, column), "{error}");
        assert!(error.message.contains(message), "{error}");
    }
}

#[test]
fn the_caret_stands_below_the_place() {
    let error = Graph::default().parse("変数\t& | b").unwrap_err().to_string();
    assert!(error.ends_with("\n  変数 & | b\n         ^"), "{error}");
    let long = Graph::default().parse(&("a & ".repeat(10_000) + &"& b ".repeat(10_000))).unwrap_err();
    assert!(long.to_string().len() < 400);
}

#[test]
fn damaged_text_is_read_or_refused_within_its_lines() {
    let mut rng = Rng::with_seed(2);
    let mut refused = 0;
    for sample in samples(3, 3000, 6) {
        let mut characters: Vec<char> = sample.text.chars().collect();
        let place = rng.usize(..characters.len());
        characters[place] = rng.choice("()[]{}\",;:=|-<\n0\0é".chars().collect::<Vec<_>>()).unwrap();
        characters.truncate(rng.usize(place..=2 * characters.len()));
        let text: String = characters.into_iter().collect();
        if let Err(error) = Graph::default().parse(&text) {
            assert!(error.line <= text.matches(['\n', '\r']).count() + 1, "{error}");
            refused += 1;
        }
    }
    assert!((1000..2900).contains(&refused), "{refused}");
}
