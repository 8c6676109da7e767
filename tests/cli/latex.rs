//! `latex`, and the package under pdfLaTeX.

use std::path::Path;
use std::process::Command;

use crate::project::{NAT, Project, UNBOUND, block};

/// Set where the tests must not be skipped.
const REQUIRED: &str = "MDBOOK_BELUGA_REQUIRE_LATEX";

fn has_latex() -> bool {
    let is_found = ["pdflatex", "pdftotext"].iter().all(|tool| Command::new(tool).arg("-v").output().is_ok());
    if !is_found {
        assert!(std::env::var_os(REQUIRED).is_none(), "pdflatex or pdftotext is not on the PATH");
        eprintln!("skipped: pdflatex or pdftotext is not on the PATH");
    }
    is_found
}

/// The text of a paper that loads `proofs.sty`, without its white space; or else the log.
fn compile(project: &Project, body: &str) -> Result<String, String> {
    let preamble = r"\documentclass{article}\usepackage{proofs}\pagestyle{empty}";
    project.write("paper.tex", format!("{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"));
    let run = |tool: &str, arguments: &[&str]| {
        let output = Command::new(tool).args(arguments).current_dir(project.path("")).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        if output.status.success() { Ok(text) } else { Err(text) }
    };
    run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "paper.tex"])?;
    Ok(run("pdftotext", &["-raw", "paper.pdf", "-"])?.split_whitespace().collect())
}

/// A folder with the package of one of the project's books, and a use of each thing that the package defines.
fn export(book: &str) -> (Project, String) {
    let (project, book) = (Project::new(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join(book));
    project.run(&["latex", book.to_str().unwrap(), "--out", "proofs.sty"]).exits(0);
    let package = project.read("proofs.sty");
    let uses = package.lines().filter_map(|line| {
        let (kind, name) = line.strip_prefix("\\beluga@define{")?.strip_suffix("}{%")?.split_once("}{")?;
        Some(format!("\\Beluga{}{}{{{name}}}\\par\n", kind[..1].to_uppercase(), &kind[1..]))
    });
    let body = uses.collect();
    (project, body)
}

#[test]
fn all_of_the_case_study_compiles() {
    let (project, body) = export("book");
    assert!(body.contains("\\BelugaRules{Products.Decl}") && body.contains("\\BelugaStatement{completeness}"));
    if has_latex() {
        let text = compile(&project, &body).unwrap_or_else(|log| panic!("{log}"));
        assert!(text.contains("DecBeta") && !text.contains("[U+"), "{text}");
    }
}

#[test]
fn other_calculi_compile_and_what_is_unverified_is_marked() {
    let (project, body) = export("tests/calculus");
    if has_latex() {
        compile(&project, &body).unwrap_or_else(|log| panic!("{log}"));
        assert_eq!(compile(&project, r"\BelugaStatement{results}").unwrap(), "IfE⇓V,thenvalue(V).");
        assert!(compile(&project, r"\BelugaStatement{values_evaluate}").unwrap().ends_with("[unverified]"));
        for unknown in [r"\BelugaStatement{eval}", r"\BelugaRules{eval nosuch}"] {
            assert!(compile(&project, unknown).unwrap_err().contains("The book has no"), "{unknown}");
        }
    }
}

#[test]
fn names_stay_text() {
    let names = ["a_b", "a#b$c&d", "a~b^c", "a--b", "x^^", "⟹", "日"];
    let declare = |(number, name)| format!("LF {name} : type = | {name}{number} : {{{name}_v:{name}}} {name};\n");
    let project = Project::book("", &[&block("", &names.iter().enumerate().map(declare).collect::<String>())]);
    project.run(&["latex", ".", "--out", "proofs.sty"]).exits(0);
    if has_latex() {
        // TeX itself would read `^^}` as one character.
        let uses = names.map(|name| format!("{{\\catcode`\\^=12 \\BelugaRules{{{name}}}\\BelugaSyntax{{{name}}}}}"));
        let text = compile(&project, &uses.concat()).unwrap_or_else(|log| panic!("{log}"));
        for shown in ["a_b0", "a#b$c&d1", "a~b^c2", "a--b3", "x^^4", "⇒5", "[U+65E5]6"] {
            assert!(text.contains(shown), "no {shown} in {text}");
        }
    }
}

#[test]
fn only_a_checked_book_is_exported_and_no_file_is_lost() {
    let project = Project::book("", &[&block("", NAT)]);
    project.write("own.sty", "% mine\n");
    project.run(&["latex", ".", "--out", "own.sty"]).exits(2).says("did not write it");
    project.run(&["latex", ".", "--out", "paper.tex"]).exits(2).says("`.sty`");
    assert_eq!(project.read("own.sty"), "% mine\n");

    project.run(&["latex", ".", "--out", "tex/new.sty"]).exits(0);
    project.write("src/1.md", block("", "LF other : type = ;\n")).run(&["latex", ".", "--out", "tex/new.sty"]).exits(0);
    project.write("src/1.md", block("", UNBOUND)).run(&["latex", ".", "--out", "tex/new.sty"]).exits(1);
    assert!(project.read("tex/new.sty").contains("{rules}{other}"));
}
