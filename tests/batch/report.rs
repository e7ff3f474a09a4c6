use crate::results::VERSION_1;
use crate::sandbox::{REFUTER, SATISFIABLE, Sandbox, script};

#[test]
fn has_a_cactus_a_plot_per_family_and_a_scatter_per_pair() {
    let sandbox = Sandbox::new();
    let (second, third) = (script("second", "exit 20"), script("third", "exit 20"));
    let arguments = ["--gen=php {n+1} {n}", "--n=2..3", REFUTER, &second, &third, "--report=report.html"];
    sandbox.batch(&arguments).expect(0, "");
    let page = sandbox.read("report.html");
    assert_eq!(page.matches("<svg").count(), 1 + 1 + 3);
    assert_eq!(page.matches("<circle").count(), 6 + 6 + 3 * 2);
    assert!(["src=", "href=", "url(", "<script"].iter().all(|link| !page.contains(link)));
}

#[test]
fn names_and_errors_never_become_markup() {
    let sandbox = Sandbox::new();
    sandbox.write("<img>.cnf", SATISFIABLE);
    let solvers =
        [script("<img>", "echo '<img>' >&2; exit 1"), script("a<img>", "exit 10"), REFUTER.to_owned()];
    sandbox
        .batch(&["<img>.cnf", &solvers[0], &solvers[1], &solvers[2], "--report=report.html"])
        .expect(1, "");
    let page = sandbox.read("report.html");
    assert!(page.contains("DISAGREEMENT: &lt;img&gt;.cnf") && !page.contains("<img"));
}

#[test]
fn is_rewritten_and_copes_with_no_rows_and_extreme_times() {
    let sandbox = Sandbox::new();
    sandbox.write("none.csv", "");
    sandbox.write("extreme.csv", VERSION_1[0].1.replace("1.5", "0").replace("2.5", "1e9"));
    sandbox.batch(&["--merge", "none.csv", "--report=report.html"]).expect(1, "no rows");
    sandbox.batch(&["--merge", "extreme.csv", "--report=report.html"]).expect(0, "");
    assert!(sandbox.read("report.html").contains("gen php 4 3"));
}

#[test]
fn never_replaces_the_results_and_its_failure_leaves_the_table() {
    let sandbox = Sandbox::new();
    let finished = sandbox.batch(&["unsat.cnf", REFUTER, "--out=out.csv", "--report=tmp/../out.csv"]);
    assert!(finished.expect(2, "not a report").stdout.contains(" 1/1 "));
    assert_eq!(sandbox.rows("out.csv").len(), 1);
}

#[test]
fn each_plot_can_be_a_picture_of_its_own_with_its_legend() {
    let sandbox = Sandbox::new();
    let solvers = ["--solver=<a>=tercel", "--solver=a=tercel --plain"];
    let arguments = ["--gen=php {n+1} {n}", "--n=2..3", "--verify", "--plots=plots", "--report=first.svg"];
    for _ in 0..2 {
        sandbox.batch(&[&solvers[..], &arguments].concat()).expect(0, "the first of 5 plots");
    }
    assert_eq!(sandbox.read("first.svg"), sandbox.read("plots/time-php-n-1-n.svg"));
    for name in ["time-php-n-1-n", "proof-size-php-n-1-n", "checking-time-php-n-1-n", "cactus"] {
        let picture = sandbox.read(&format!("plots/{name}.svg"));
        assert!(
            picture.starts_with("<svg ") && picture.contains(">&lt;a&gt;</text>") && !picture.contains("<a>")
        );
        assert_eq!(picture.matches("<circle").count(), 2 + 4, "{name}");
    }
    sandbox.write("plots/cactus.svg", "<svg>mine</svg>");
    sandbox.batch(&["unsat.cnf", "--plots=plots"]).expect(2, "not a report");
    assert_eq!(sandbox.read("plots/cactus.svg"), "<svg>mine</svg>");
    sandbox.batch(&["unsat.cnf", "--report=plot.pdf"]).expect(2, "HTML or SVG");
}

#[test]
fn a_dash_is_no_name_for_a_report() {
    let sandbox = Sandbox::new();
    sandbox.batch(&["sat.cnf", "--report=-"]).expect(2, "--report needs the name of a file");
    assert!(!sandbox.path("-").exists());
}
