use crate::project::{NAT, Project, UNBOUND, block};

fn numeral(depth: usize) -> String {
    format!("{NAT}let n = [ |- {}z{}];\n", "s (".repeat(depth), ")".repeat(depth))
}

#[test]
fn deep_terms_work_up_to_a_limit() {
    let project = Project::book("", &[&block(",eval", &numeral(2000))]);
    project.run(&["build"]).exits(0);
    project.write("a.bel", numeral(200_000)).expect("a.bel", &["limit a.bel:2"]);
}

#[test]
fn a_book_of_ten_megabytes_works() {
    let section = |number| {
        let prose = "Some prose, as most of a book is prose. ".repeat(120);
        format!("{prose}\n\n{}\n", block("", &format!("LF p{number} : type = | c{number} : p{number};\n")))
    };
    let text: String = (0..2100).map(section).collect();
    assert!(text.len() > 10_000_000);
    Project::book("", &[&text]).run(&["check", "."]).exits(0).says("4200 verified");
}

#[test]
fn size_is_limited_for_a_file_and_for_a_run() {
    let project = Project::new(&[("large.bel", &" ".repeat((16 << 20) + 1)), ("part.bel", &" ".repeat(12 << 20))]);
    assert_eq!(project.check(&["large.bel"]), ["limit large.bel:1"]);
    assert_eq!(project.write("a.cfg", "part.bel\n".repeat(1000)).check(&["a.cfg"]), ["limit a.cfg:3"]);
}

#[test]
fn includes_and_lists_cannot_multiply_without_end() {
    let project = Project::new(&[("8.md", "x"), ("8.cfg", "a.bel"), ("a.bel", "")]);
    for level in 0..8 {
        project.write(&format!("{level}.md"), format!("{{{{#include {}.md}}}}", level + 1).repeat(50));
        project.write(&format!("{level}.cfg"), format!("{}.cfg\n", level + 1).repeat(50));
    }
    for path in ["0.md", "0.cfg"] {
        let found = project.check(&[path]);
        assert!(found.len() == 1 && found[0].starts_with("limit "), "{found:?}");
    }
}

#[test]
fn includes_nest_ten_deep() {
    let project = Project::new(&[("11.md", &block("", UNBOUND))]);
    for level in 0..11 {
        project.write(&format!("{level}.md"), format!("{{{{#include {}.md}}}}\n", level + 1));
    }
    project.expect("1.md", &["scope 11.md:2"]);
    project.expect("0.md", &["limit 10.md:1"]);
}

#[test]
fn cycles_are_errors() {
    let project = Project::new(&[
        ("a.md", "{{#include sub/b.md}}"),
        ("sub/b.md", "\n{{#include ../a.md}}"),
        ("lists/a.cfg", "b.cfg"),
        ("lists/b.cfg", "\n../lists/a.cfg"),
    ]);
    project.expect("a.md", &["book sub/b.md:2"]).says("cycle");
    project.expect("lists/a.cfg", &["input lists/b.cfg:2"]).says("cycle");
    project.run(&["check", "lists"]).exits(1).says("cycle");
}

#[test]
fn evaluation_that_does_not_end_is_stopped() {
    let spin = "rec spin : [ |- nat] -> [ |- nat] = fn n => spin n;";
    let grow = "rec grow : [ |- nat] -> [ |- nat] = fn n => let [ |- N] = grow n in [ |- s N];";
    for (function, name) in [(spin, "spin"), (grow, "grow")] {
        let code = format!("{NAT}{function}\nlet never = {name} [ |- z];\n");
        assert_eq!(Project::new(&[("a.bel", &code)]).check(&["a.bel"]), ["limit a.bel:3"]);
    }
}

/// Each branch rules out a clause of the pigeonhole formula. They cover, but only an exponential search shows it.
#[test]
fn coverage_that_needs_too_many_splits_is_stopped() {
    let (pigeons, holes) = (8, 7);
    let branch = |set: &dyn Fn(usize, usize) -> bool, value: &str| {
        let cell = |at| if set(at / holes, at % holes) { value.to_owned() } else { format!("x{at}") };
        format!("| Row {} => T ", (0..pigeons * holes).map(cell).collect::<Vec<_>>().join(" "))
    };
    let mut branches: String = (0..pigeons).map(|pigeon| branch(&|p, _| p == pigeon, "F")).collect();
    for (hole, one) in (0..holes).flat_map(|hole| (0..pigeons).map(move |one| (hole, one))) {
        branches.extend((0..one).map(|other| branch(&|p, h| h == hole && (p == one || p == other), "T")));
    }
    let code = format!(
        "inductive B : ctype = | T : B | F : B;\ninductive R : ctype = | Row : {}R;\n\
         rec f : R -> B = / total / fn r => case r of {branches};",
        "B -> ".repeat(pigeons * holes)
    );
    assert_eq!(Project::new(&[("a.bel", &code)]).check(&["a.bel"]), ["limit a.bel:3"]);
}

#[test]
fn substitutions_that_double_are_stopped() {
    let code = format!(
        "LF tm : type = | c : tm; schema ctx = tm;\n\
         inductive D : {{g:ctx}} {{$S:$[g |- g]}} ctype = | Twice : D [g] $[g |- $S] -> D [g] $[g |- $S[$S]];\n\
         rec f : D [g] $[g |- $S] -> [ |- tm] = / total / fn d => {} [ |- c];",
        "let d = Twice d in ".repeat(40)
    );
    assert_eq!(Project::new(&[("a.bel", &code)]).check(&["a.bel"]), ["limit a.bel:3"]);
}

#[test]
fn size_change_on_hundreds_of_arguments_is_stopped() {
    let each = |item: fn(usize) -> String| (0..700).map(item).collect::<String>();
    let code = format!(
        "LF tm : type = | c : tm;\nrec f : {} [ |- tm] = / total 1 / {} f {};",
        each(|n| format!("{{$S{n}:$[ |- x:tm]}} ")),
        each(|n| format!("mlam $S{n} => ")),
        each(|n| format!("$[ |- $S{n}] ")),
    );
    assert_eq!(Project::new(&[("a.bel", &code)]).check(&["a.bel"]), ["termination a.bel:2"]);
}
