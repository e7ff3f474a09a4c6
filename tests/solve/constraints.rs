//! XOR lines, KNF, MiniCard's format and OPB, against brute force.

use std::fmt::Write;

use fastrand::Rng;

use crate::Folder;

const VARIABLES: i32 = 7;

/// A line in `format`, and the rows of the truth table that satisfy it.
fn random_line(format: &str, rng: &mut Rng) -> (String, u128) {
    let largest = if matches!(format, "cnf+" | "opb") { *rng.choice(&[1, 5, 1 << 40]).unwrap() } else { 1 };
    let mut term = || {
        let weight: i64 = if largest == 1 { 1 } else { rng.i64(-largest..=largest) };
        (weight, rng.i32(1..=VARIABLES) * if rng.bool() { 1 } else { -1 })
    };
    let terms: Vec<(i64, i32)> = (0..7).map(|_| term()).collect();
    let terms = &terms[rng.usize(..6)..];
    let total = |row: u32| -> i64 {
        terms
            .iter()
            .filter(|(_, lit)| (row >> (lit.abs() - 1) & 1 == 1) == (*lit > 0))
            .map(|term| term.0)
            .sum()
    };
    let table = |holds: &dyn Fn(i64) -> bool| (0..128).map(|row| u128::from(holds(total(row))) << row).sum();
    let list = |show: &dyn Fn(i64, i32) -> String| {
        terms.iter().map(|&(weight, lit)| show(weight, lit) + " ").collect::<String>()
    };
    let (literals, bound) = (list(&|_, lit| lit.to_string()), total(rng.u32(..128)));
    let (relation, compared) = match rng.u8(..5) {
        0 => ("=", table(&|sum| sum == bound)),
        1 | 2 => ("<=", table(&|sum| sum <= bound)),
        _ => (">=", table(&|sum| sum >= bound)),
    };
    match format {
        "opb" => {
            let terms =
                list(&|weight, lit| format!("{weight:+} {}x{}", if lit < 0 { "~" } else { "" }, lit.abs()));
            (format!("{terms}{relation} {bound};"), compared)
        }
        _ if largest > 1 => {
            (format!("w {}{relation} {bound}", list(&|weight, lit| format!("{weight}*{lit}"))), compared)
        }
        _ if rng.u8(..4) == 0 => (format!("{literals}0"), table(&|sum| sum > 0)),
        "cnf+" => (format!("{literals}{relation} {bound}"), compared),
        "knf" => (format!("k {bound} {literals}0"), table(&|sum| sum >= bound)),
        _ => (format!("x{literals}0"), table(&|sum| sum % 2 == 1)),
    }
}

#[test]
fn models_cores_and_clauses_agree_with_the_truth_table() {
    let mut rng = Rng::with_seed(1);
    for format in ["cnf", "knf", "cnf+", "opb"] {
        let mut refuted = 0;
        for _ in 0..16 {
            let lines: Vec<(String, u128)> =
                (0..rng.usize(1..14)).map(|_| random_line(format, &mut rng)).collect();
            let mut text = match format {
                "opb" => format!("* #variable= {VARIABLES} #constraint= {}\n", lines.len()),
                _ => format!("p {format} {VARIABLES} {}\n", lines.len()),
            };
            lines.iter().for_each(|(line, _)| writeln!(text, "{line}").unwrap());
            let table = lines.iter().fold(u128::MAX, |table, line| table & line.1);
            let folder = Folder::new().with("f", &text);
            assert_eq!(
                folder.run("--strict -n --json f --models all").json()["count"],
                table.count_ones(),
                "{text}"
            );
            if table != 0 {
                let model = folder.run("-j1 f").answers("SATISFIABLE").unwrap();
                let row: u32 = model.iter().filter(|&&lit| lit > 0).map(|lit| 1 << (lit - 1)).sum();
                assert!(model.len() == VARIABLES as usize && table >> row & 1 == 1, "{text}");
                continue;
            }
            refuted += 1;
            let answer = folder.run("-j1 --json f proof --core core").json();
            let members = answer["core"]["members"].as_array().unwrap();
            let without = |left_out: usize| {
                let kept = members.iter().enumerate().filter(|&(place, _)| place != left_out);
                kept.fold(u128::MAX, |table, (_, member)| {
                    table & lines[member.as_u64().unwrap() as usize - 1].1
                })
            };
            assert!(
                without(usize::MAX) == 0 && (0..members.len()).all(|place| without(place) != 0),
                "{text}"
            );
            folder.run("--strict core").answers("UNSATISFIABLE");
            folder.run("f --core core").answers("UNSATISFIABLE");
            assert_eq!(folder.shell("$TERCEL cnf f | $TERCEL check - proof").status, Some(0), "{text}");
        }
        assert!((1..16).contains(&refuted), "{format}: {refuted}");
    }
}

#[test]
fn every_spelling_means_the_same() {
    for (name, text) in [
        ("f", "p knf 3 1\nk 2\t1 2\n3 0c done\n"),
        ("f", "p cnf+ 3 1\n1 2 3 >1 0 c done\r\n"),
        ("f", "p cnf+ 3 1\n-1 -2 -3 < 2"),
        ("f", "p cnf 4 2\n1 2 0\nx 4 4 -3 3 0\n3 4 0\n"),
        ("f", "* a note\nmin: ;\n2 x1 + 2 x2\n+2*x3>=3;"),
        ("f.opb", "-1*x1-1*x2-1*x3\u{2264}-2;\r\n\x1a"),
    ] {
        let same = if text.contains("x 4") { "(x1 | x2) & (x3 | x4)" } else { "atleast(2, x1, x2, x3)" };
        let ran = Folder::new().with(name, text).run(&format!("equiv --strict {name} -e '{same}'"));
        assert_eq!(ran.status, Some(0), "{text}: {ran:?}");
    }
    let piped = Folder::new().with("f", "* #variable= 2 #constraint= 1\n1 x1 1 x2 = 1;\n");
    assert_eq!(piped.run("--format opb --assume x2 < f").answers("SATISFIABLE"), Some(vec![-1, 2]));
    piped.run("< f").fails_with("--format opb");
}

#[test]
fn a_constraint_below_a_stray_zero_is_kept() {
    for text in ["p cnf 2 2\n1 2 0\n0\nx 1 2 0\n", "p cnf+ 2 2\n1 2 0\n0\n1 2 <= 1\n"] {
        let folder = Folder::new().with("f", text);
        let same = folder.run("equiv f -e 'x1 ^ x2'");
        assert!(same.status == Some(0) && same.stderr.contains("a stray 0"), "{same:?}");
        assert_eq!(folder.run("equiv f -e 'x1 | x2'").status, Some(1));
        folder.run("f --assume '1 2'").answers("UNSATISFIABLE");
    }
}

#[test]
fn what_is_not_read_is_refused_with_its_cause() {
    for (name, text, cause) in [
        ("f", "min: +1 x1;\n+1 x1 >= 1;\n", "f:1: an objective"),
        ("f.wbo", "soft: 6 ;\n[2] +1 x1 >= 1;\n", "soft constraints"),
        ("f.opb", "+1 x1 >= 0;\n+1 x1 ~x2 >= 1;\n", "f.opb:2: a product"),
        ("f.opb", "+1*x1*x2 >= 1;\n", "non-linear"),
        ("f.opb", "+99999999999999999999 x1 >= 1;\n", "overflow"),
        ("f.opb", "+5000000000000000000 x1 -5000000000000000000 x2 >= 1;\n", "overflow"),
        ("f.opb", "+1.5 x1 >= 1;\n", "a whole number"),
        ("f.opb", "+1 rain >= 1;\n", "a literal such as x1"),
        ("f.opb", "+1 x0 >= 1;\n", "a literal such as x1"),
        ("f.opb", "+1 x1 != 1;\n", "here is '!='"),
        ("f.opb", "+1 x1 >= 1\n", "cut short"),
        ("f.opb", "* only a note\n", "neither a constraint"),
        ("f", "* #variable= 1 #constraint= 2\n+1 x1 >= 1;\n", "--relaxed"),
        ("f", "* #variable= 999999999999 #constraint= 0\n", "limit"),
        ("f", "p knf 2 1\nk 1 1 2", "cut short"),
        ("f", "p knf 2 2\nk 1 1 2 0\n", "--relaxed"),
        ("f", "p knf 2 1\nk two 1 2 0\n", "the bound"),
        ("f", "p cnf 2 1\nk 1 1 2 0\n", "'p knf'"),
        ("f", "p cnf 2 1\n1 2 <= 1\n", "'p cnf+'"),
        ("f", "p cnf+ 2 1\n1 2", "cut short"),
        ("f", "p cnf+ 2 1\n1 2 <= 1 2\n", "the end of the line"),
        ("f", "p cnf+ 2 1\nw 1*1 2 <= 1\n", "a term such as"),
        ("f", "p cnf 2 2\n1 0\nx 1 2 0\n0\nx 1 0\n-2 0\n", "empty clause or a slip"),
        ("f", "p cnf 2 1\n0\nx 1 0\nx 2 0\n", "empty clause or a slip"),
        ("f", "p cnf+ 1 1\nw 0*1 > 99999999999999999999\n", "overflow"),
        ("f", "p cnf 268435455 1\nx 1 2 3 4 5 0\n", "268435455 variables"),
    ] {
        Folder::new().with(name, text).run(name).fails_with(cause);
    }
    Folder::new()
        .with("f", "p knf 1 1\nk 2 1 0\n")
        .with("proof", "0\n")
        .run("check f proof")
        .fails_with("'tercel cnf'");
}
