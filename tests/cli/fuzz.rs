//! Mutation fuzzing from the project's own programs. Whatever the input, the binary must give a verdict: no crash,
//! no hang, no `internal` error, and every diagnostic at a place that exists.
//!
//! `MDBOOK_BELUGA_FUZZ_SECONDS` makes each target run that long, and `MDBOOK_BELUGA_FUZZ_SEED` changes the seed.

use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::project::Project;

const QUICK_ROUNDS: u64 = 8;
/// The mutants of a round are checked by one process.
const ROUND_SIZE: usize = 25;
const MAX_SEED_BYTES: usize = 20_000;
const HANG: Duration = Duration::from_secs(300);

#[rustfmt::skip]
const BELUGA: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "<", ">", "%{", "}%", "%{{", "}}%", "%", "|", "|-", "⊢#", ";", ":", "::", ".", "..", ",",
    "\\", "->", "<-", "=>", "=", "/", "_", "?", "#", "$[", "^", ".1", "99999999999", "--not", "--infix", "--open", "\"",
    " and ", " case ", " of ", " fn ", " mlam ", " let ", " in ", " rec ", " module ", " end ", " block ", "\u{301}", "\n",
    " #S ", "|-#", " datatype ", " FN ", " {}", "·",
];
#[rustfmt::skip]
const MARKDOWN: &[&str] = &[
    "\n", "\r", "\n\n", "\t", "    ", "\n> ", "\n- ", "\n1. ", "\n: ", "\n[^a]: ", "\n# ", "```", "\n```\n", "\n```beluga\n",
    "\n~~~beluga,fail\n", ",scratch", ",partial", ",eval", ",rules", ",hidden", "`", "[", "]", "[]", "[`nat`]", "![", "$", "$$",
    "|", "\n|-|-|\n", "\\", "<!--", "-->", "\n<div>", "&amp;", "{{", "}}", "{{#include part.txt}}", "{{#include part.txt:a}}",
    "{{#include part.txt:2:}}", "\n{{#beluga load part.txt}}\n", "\n{{#beluga show nat}}\n", "\n{{#beluga index}}\n",
    "\n{{#beluga graph}}\n", "\n{{#beluga trust}}\n", "\u{a0}", "λ",
];

#[test]
fn parser() {
    fuzz("bel", |rng, text| splice(rng, text, BELUGA));
}

#[test]
fn checker() {
    fuzz("bel", reword);
}

#[test]
fn block_extractor() {
    fuzz("md", |rng, text| splice(rng, text, MARKDOWN));
}

/// Deletes, repeats or inserts some characters.
fn splice(rng: &mut Rng, text: &mut String, insertions: &[&str]) {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let reach = [4, 40, 400][rng.usize(..3)];
    let end = text.floor_char_boundary(start + rng.usize(..reach));
    match rng.u8(..4) {
        0 => text.replace_range(start..end, ""),
        1 => text.insert_str(start, &text[start..end].repeat(rng.usize(1..4))),
        _ => text.insert_str(start, insertions[rng.usize(..insertions.len())]),
    }
}

/// Changes a name or a line, so that most mutants parse.
fn reword(rng: &mut Rng, text: &mut String) {
    const KEYWORDS: &str = "and block case coinductive ctype end fn fun impossible in inductive let LF mlam module of \
                            proof rec schema some stratified struct total type typedef";
    let code = || text.lines().map(|line| line.split('%').next().unwrap_or_default());
    let words = code().flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && !"_'#$".contains(it)));
    let names: Vec<&str> =
        words.filter(|word| !word.is_empty() && !KEYWORDS.split(' ').any(|it| it == *word)).collect();
    if names.is_empty() {
        return;
    }
    let index = rng.usize(..names.len());
    let (name, near) = (names[index], names[(index + rng.usize(..30)).saturating_sub(15).min(names.len() - 1)]);
    let start = name.as_ptr().addr() - text.as_ptr().addr();
    let line = text[..start].rfind('\n').unwrap_or(0)..text[start..].find('\n').map_or(text.len(), |end| start + end);
    let word = start..start + name.len();
    let (bytes, replacement) = match rng.u8(..12) {
        0 => (line, String::new()),
        1 => (line.clone(), text[line].repeat(2)),
        2 => (word, String::new()),
        3 => (word, "_".to_owned()),
        4 => (word, format!("({name} {near})")),
        5 => (word, format!("{name}{}", ["[]", "[..]", ".1", ".2"][rng.usize(..4)])),
        6 => (word, format!("{name}[.., {near}]")),
        _ => (word, near.to_owned()),
    };
    text.replace_range(bytes, &replacement);
}

fn seeds(extension: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let walk = |folder| walkdir::WalkDir::new(root.join(folder)).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = ["tests", "docs", "book/src", "src/commands/starter"].into_iter().flat_map(walk);
    let files = files.filter(|file| file.path().extension().is_some_and(|found| found == extension));
    let mut seeds: Vec<String> = files.filter_map(|file| fs::read_to_string(file.path()).ok()).collect();
    if extension == "bel" {
        // Each file of the case study needs those before it.
        let list = fs::read_to_string(root.join("proofs/book.cfg")).unwrap();
        let mut so_far = String::new();
        for name in list.lines().filter(|line| !line.starts_with('%')) {
            so_far += &fs::read_to_string(root.join("proofs").join(name)).unwrap();
            seeds.push(so_far.clone());
        }
    }
    seeds.retain(|seed| seed.len() <= MAX_SEED_BYTES);
    seeds
}

fn fuzz(extension: &str, mutate: impl Fn(&mut Rng, &mut String)) {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect("a number"));
    let end = setting("MDBOOK_BELUGA_FUZZ_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let mut rng = Rng::with_seed(setting("MDBOOK_BELUGA_FUZZ_SEED").unwrap_or(1));
    let seeds = seeds(extension);
    let project = Project::new(&[("part.txt", "% ANCHOR: a\nLF nat : type =\n% ANCHOR: b\n| z : nat;\n")]);
    let names: Vec<String> = (0..ROUND_SIZE).map(|number| format!("{number}.{extension}")).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut rounds = 0;
    while end.map_or(rounds < QUICK_ROUNDS, |end| Instant::now() < end) {
        rounds += 1;
        for name in &names {
            let mut text = seeds[rng.usize(..seeds.len())].clone();
            (0..=rng.u8(..3)).for_each(|_| mutate(&mut rng, &mut text));
            project.write(name, text);
        }
        if let Err(fault) = judge(&project, &names) {
            let alone = names.iter().find_map(|name| Some((*name, judge(&project, &[name]).err()?)));
            let (name, fault) = alone.unwrap_or((names[0], fault));
            let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{}.{extension}", rng.u32(..)));
            fs::copy(project.path(name), &kept).unwrap();
            panic!("{}: {fault}", kept.display());
        }
    }
    println!("{} mutants", rounds * ROUND_SIZE as u64);
}

/// Checks the files twice: as JSON to read the diagnostics, and for a terminal to draw their snippets.
fn judge(project: &Project, names: &[&str]) -> Result<(), String> {
    for flags in [&["check", "--strict"][..], &["check", "--json"]] {
        let output = File::create(project.path("output")).unwrap();
        let mut child = project.command(&[flags, names].concat()).stdout(output).stderr(Stdio::null()).spawn().unwrap();
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() && start.elapsed() < HANG {
            std::thread::sleep(Duration::from_millis(2));
        }
        let status = child.kill().and_then(|()| child.wait()).unwrap();
        if !matches!(status.code(), Some(0 | 1)) {
            return Err(format!("no verdict: {status}"));
        }
    }
    for line in project.read("output").lines() {
        let found: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = project.read(found["file"].as_str().unwrap()).replace("\r\n", "\n");
        let number = |key: &str| found[key].as_u64().unwrap() as usize - 1;
        let exists =
            text.split(['\n', '\r']).nth(number("line")).is_some_and(|it| it.chars().count() >= number("column"));
        if found["code"] == "internal" || !exists {
            return Err(line.to_owned());
        }
    }
    Ok(())
}
