//! Derivations as users write them, right and wrong.

use crate::formula::Encoding;

use super::*;

fn check(text: &str) -> Result<Explanation, Error> {
    check_derivation(text.as_bytes(), None, DEFAULT_LIMIT)
}

#[test]
fn accepts_what_a_user_would_type() {
    for text in [
        "\u{feff}% modus ponens\r\n1) a BY Assumption\r\n\r\n5: a -> b\tby assumption # given\r7. b by modus ponens 5 1",
        "1. a by assumption\n2. !a by assumption\n3. 0 by modus ponens 2, 1\n4. 0 -> b by axiom 4",
        "1. a -> b -> a by P2\n2. (a -> !b) -> (a -> b) -> !a by axiom p3\n3. 0 -> !a by P2\n4. 0 -> !0 by P2",
        "1. a | b | b by assumption\n2. b | a by factoring 1 on b\n3. a | b by factoring 1",
        "1. \"50% #1\" | a by assumption % a comment",
        "1. by | on by assumption\n2. !by by assumption\n3. on | on by resolution 2,1 on by",
        "1. a & b by assumption\n2. !b | !a by assumption\n3. a & 0 | !1 | !a by cases 1, 2 on b\n\
         4. 0 | !a by simplification 3\n5. 0 by cases 1, 4 on a",
    ] {
        assert_eq!(check(text).unwrap().verdict, Some(Verdict::Verified));
    }
}

#[test]
fn the_atom_of_a_rule_is_spelt_as_in_formulas() {
    for (name, atom) in [
        (r#""carry in""#, r#""carry in""#),
        (r#""carry in""#, "carry in"),
        (r#""x by y""#, r#""x by y""#),
        ("p_{1, 1}", "p_{1, 1}"),
    ] {
        let text =
            format!("1. {name} by assumption\n2. !{name} by assumption\n3. 0 by resolution 1, 2 on {atom}");
        assert_eq!(check(&text).unwrap().verdict, Some(Verdict::Verified));
    }
}

#[test]
fn a_printed_derivation_reads_back_whatever_its_names() {
    for name in [r#""carry in""#, r#""a#1""#, r#""x by y on z""#, r#""a""b""#, r#""5""#, r#"" a""#, r#""""#] {
        for input in [format!("{name}; !{name}"), format!("{name} | q; !{name} | q")] {
            for method in [Method::Resolution(OBVIOUS), superposition(), Method::Cases] {
                assert_eq!(recheck(&run(&input, method), None), Verdict::Verified);
            }
        }
    }
}

#[test]
fn a_step_after_the_verdict_is_still_checked() {
    let text = "1. a by assumption\ns SATISFIABLE\na = 1\n2. b by factoring 1 # b = 1";
    assert!(check(text).unwrap_err().to_string().starts_with("line 4: step 2"));
}

#[test]
fn names_the_first_bad_step() {
    let start = "1. a | b by assumption\n2. !a | !b by assumption\n";
    for (rest, cause) in [
        ("3. 0 by resolution 1, 2", "step 3: the rule gives a ∨ ¬a"),
        ("3. a | !a by resolution 1, 2 on a", "step 3: the rule gives b ∨ ¬b"),
        ("3. a by resolution 1, 1", "no complementary literals"),
        ("3. a & b by resolution 1, 2", "takes two clauses"),
        ("3. b by resolution 1, 3", "no earlier step 3"),
        ("3. b by resolution 1", "the numbers of two steps"),
        ("3. b by resolution 1, 2 on z", "no atom z"),
        ("2. b by assumption", "must increase"),
        ("3. b by cases 1, 2", "expected the atom"),
        ("3. b by cases 1, 2 on a", "the rule gives (⊥ ∨ b) ∨ (¬⊤ ∨ ¬b)"),
        ("3. a by simplification 1", "the rule gives a ∨ b"),
        ("3. b by modus ponens 1, 2", "modus ponens takes"),
        ("3. a -> b -> b by axiom 1", "no instance"),
        ("3. (a -> b -> c) -> (a -> b) -> b -> c by axiom 2", "no instance"),
        ("3. ((a -> b) -> b) -> b by axiom 3", "no instance"),
        ("3. a -> 0 by axiom 4", "no instance of ⊥ → F"),
        ("3. a -> b -> b by P2", "no instance"),
        ("3. a by factoring 1", "factoring takes"),
        ("3. b by magic", "expected one of the rules"),
        ("3. b", "expected `by`"),
        ("b by assumption", "expected a step"),
        ("3. a & & b by assumption", "column 8: step 3: expected a name"),
    ] {
        let message = check(&format!("{start}{rest}\n4. nonsense")).unwrap_err().to_string();
        assert!(message.starts_with("line 3") && message.contains(cause), "{rest}: {message}");
    }
    let mixed = format!("{start}3. a -> a -> a by axiom 1\n4. b | !b by resolution 1, 2");
    assert!(check(&mixed).unwrap_err().to_string().contains("step 4: resolution is not in the rule set"));
    assert!(check("# nothing").is_err());
}

#[test]
fn holds_a_derivation_to_its_exercise() {
    let rejection = |input: &str, text: &str| {
        let about = Some((exercise(input), OBVIOUS));
        check_derivation(text.as_bytes(), about, DEFAULT_LIMIT).unwrap_err().to_string()
    };
    assert!(rejection("a; b", "1. 0 by assumption").contains("does not give this assumption"));
    assert!(rejection("a; !a", "1. a by assumption").contains("the last one is not ⊥"));
    assert!(rejection("a -> b", "1. a -> b -> a by axiom 1").contains("the last one is not a → b"));
    let circular = "1. a -> a -> a by axiom 1\n2. b by assumption";
    assert!(rejection("b", circular).contains("step 2: the input does not give"));
}

#[test]
fn a_damaged_derivation_is_rejected_or_still_sound() {
    let mut rng = Rng::with_seed(7);
    let originals = [
        run("a | b; !a | b; a | !b; !a | !b", Method::Resolution(OBVIOUS)),
        run("a | b; !a | b; a | !b; !a | !b", superposition()),
        run("!!a -> a", Method::Hilbert),
        run("a <-> b; a ^ b", Method::Cases),
        run("((a -> b) -> b) -> (b -> a) -> a", Method::Hilbert),
    ];
    let mut accepted = 0;
    for original in originals.iter().cycle().take(3000) {
        let mut bytes = render(original, Output::Text).unwrap().into_bytes();
        let (place, replacements) = (rng.usize(..bytes.len()), b"ab01234!|&()#\n \xff");
        bytes[place] = replacements[rng.usize(..replacements.len())];
        let Ok(checked) = check_derivation(&bytes, None, DEFAULT_LIMIT) else { continue };
        let (given, derived): (Vec<_>, Vec<_>) =
            steps(&checked).iter().partition(|it| it.rule == Rule::Assumption);
        let all =
            |steps: Vec<&Step>| steps.iter().map(|step| format!("({}) & ", step.formula)).collect::<String>();
        let Exercise { graph, formulas, .. } = exercise(&format!("{}1 |= {}1", all(given), all(derived)));
        assert_eq!(engine(&graph.encode(&formulas, Encoding::Auto).unwrap()), Ok(None));
        accepted += 1;
    }
    assert!((300..2400).contains(&accepted), "{accepted}");
}
