//! The engine on texts that exist only in memory.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use crate::Severity;
use crate::engine::{Manuscript, Options, Session, Settings};
use crate::facts::Detail;
use crate::source::{Buffers, Reader};
use crate::workers::{Cancelled, Workers};

const NUMBERS: &str = "LF nat : type = | z : nat | s : nat -> nat;\n";

/// A strict book whose chapters are `1.md`, `2.md` and so on, beside other files.
pub(super) fn book(chapters: &[&str], files: &[(&str, &str)]) -> Manuscript {
    let mut buffers = Buffers::default();
    for (path, text) in files {
        buffers.insert(Path::new(path), text);
    }
    let (reader, root) = (Reader::new(Arc::new(buffers)), Path::new(""));
    let mut manuscript = Manuscript::new(reader, root, Settings::new(Options::default()));
    for (number, text) in (1..).zip(chapters) {
        manuscript.add_chapter("A chapter", root, Path::new(&format!("{number}.md")), (*text).to_owned());
    }
    manuscript
}

/// A chapter of blocks, each given as its attributes, a `|` and its code.
pub(super) fn chapter(blocks: &[&str]) -> String {
    let fenced = |block: &&str| {
        let (attributes, code) = block.split_once('|').unwrap();
        format!("```beluga {attributes}\n{code}\n```\n")
    };
    blocks.iter().map(fenced).collect()
}

/// The code and the message of each error of a book of one chapter.
pub(super) fn errors(chapter: &str) -> Vec<String> {
    let report = book(&[chapter], &[]).check(Detail::Verdicts, &Workers::default()).into_report();
    let errors = report.diagnostics().iter().filter(|it| it.severity() == Severity::Error);
    errors.map(|error| format!("{}: {}", error.code(), error.message())).collect()
}

#[track_caller]
pub(super) fn accepts(blocks: &[&str]) {
    assert_eq!(errors(&chapter(blocks)), [""; 0]);
}

/// With one error, which has these words.
#[track_caller]
pub(super) fn rejects(blocks: &[&str], words: &str) {
    let errors = errors(&chapter(blocks));
    assert!(matches!(&errors[..], [error] if error.contains(words)), "{errors:#?}");
}

fn cold(manuscript: Manuscript) -> String {
    manuscript.check(Detail::Verdicts, &Workers::default()).into_report().to_string()
}

#[test]
fn a_book_that_exists_only_in_memory_is_checked() {
    let chapters = ["```beluga\n{{#include code/../nat.bel}}\n```\n", "On [`nat`].\n\n{{#beluga load all.cfg}}\n"];
    let check = |two| cold(book(&chapters, &[("nat.bel", NUMBERS), ("all.cfg", "two.bel\n"), ("two.bel", two)]));
    assert_eq!(check("let two = [ |- s (s z)];\r\n"), "accepted: 4 declarations, 4 verified, 0 unverified");
    let rejected = check("\nlet two : [ |- nat] = [ |- s];\n");
    assert!(rejected.contains("--> two.bel:2:") && rejected.contains("rejected with 1 error"), "{rejected}");
}

#[test]
fn a_cancelled_check_gives_no_verdict_and_spoils_no_later_one() {
    let chapters = [&format!("```beluga\n{NUMBERS}```\n"), "```beluga\nlet one : [ |- nat] = [ |- s];\n```\n"];
    let mut session = Session::new(Detail::Verdicts);
    let cancelled = Workers::default().cancelled_by(Arc::new(AtomicBool::new(true)));
    for _ in 0..2 {
        assert_eq!(session.check(book(&chapters, &[]), None, &cancelled).err(), Some(Cancelled));
    }
    let outcome = session.check(book(&chapters, &[]), None, &Workers::default()).unwrap();
    assert_eq!(outcome.into_report().to_string(), cold(book(&chapters, &[])));
}

#[test]
fn inspecting_a_block_resumes_before_it_and_stops_after_it() {
    let chapter = format!(
        "```beluga\n{NUMBERS}let one = [ |- s z];\n```\n```beluga\nlet two = one;\n```\n```beluga\n% Last.\nlet x = y;\n```\n"
    );
    let manuscript = book(&[&chapter], &[]);
    let script = manuscript.script();
    let outcome = manuscript.check(Detail::Verdicts, &Workers::default());
    let two = outcome.book.facts.declarations.iter().find(|declared| declared.name == "two").unwrap().span;
    let findings = Session::new(Detail::Verdicts).inspect(&script, &[two], &Workers::default()).unwrap();
    let noted: Vec<_> = findings.facts.occurrences.iter().map(|it| outcome.book.sources.text(it.span)).collect();
    assert_eq!(noted, ["two", "one"]);
    assert!(findings.problems.is_empty() && !outcome.accepted());
}

/// Lines that lean on each other in every way that a pause could cut.
const LINES: [&str; 24] = [
    "LF nat : type = | z : nat | s : nat -> nat;",
    "t : type.",
    "c : t.",
    "c : t -> t -> t.",
    "--infix c 5 left.",
    "--name nat Count.",
    "--not",
    "--open M.",
    "--coverage",
    "module M = struct",
    "end;",
    "%{",
    "}%",
    "rec f : [ |- nat] -> [ |- nat] = / total 1 /",
    "fn n => case n of | [ |- z] => n | [ |- s N] => f [ |- N];",
    "fn n => case n of | [ |- z] => ?;",
    "let one : [ |- nat] = f [ |- s z];",
    "let two = one;",
    "rec g : [ |- t] -> [ |- nat] = / total / fn x => impossible x;",
    "```\n\nSee [`f`] and [`nat`].\n\n```beluga",
    "```\n```beluga,partial",
    "```\n```beluga,scratch",
    "```\n```beluga,fail",
    "```\n```beluga",
];

#[test]
fn a_resumed_check_equals_a_cold_one_after_any_edit() {
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let mut chapters =
            [vec![LINES[0], LINES[13], LINES[14]], vec![LINES[1], LINES[18]], vec![LINES[16], LINES[17]]];
        let mut session = Session::new(Detail::Verdicts);
        for _ in 0..30 {
            let lines = &mut chapters[random.usize(..3)];
            let at = random.usize(..=lines.len());
            if at < lines.len() && random.bool() {
                lines.remove(at);
            } else {
                lines.insert(at, LINES[random.usize(..LINES.len())]);
            }
            let texts = chapters.each_ref().map(|lines| format!("```beluga\n{}\n```\n", lines.join("\n")));
            let texts = texts.each_ref().map(String::as_str);
            let resumed = session.check(book(&texts, &[]), None, &Workers::default()).unwrap();
            assert_eq!(resumed.into_report().to_string(), cold(book(&texts, &[])), "seed {seed}: {texts:#?}");
        }
    }
}
