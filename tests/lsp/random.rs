//! After any edits the server says what a cold `check` does, and answers any question.

use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::{Client, bytes, position};
use crate::folder::{DOUBLE, Folder, NAT, TERMS, block};

const EDITED: [&str; 4] = ["src/1.md", "src/2.md", "src/3.md", "src/terms.bel"];
#[rustfmt::skip]
const SNIPPETS: [&str; 24] = [
    "", "", "", " ", "\n", ";", "?", "(", "]", "|", "z", "N", "😀", "⊢", "%{", "% ", "> ", "```\n", "\n```beluga,partial\n",
    "\nlet two = double one;\n", "\nmodule M = struct\n", "\n--not\n", "[`double`]", "\n{{#beluga show one}}\n",
];

/// The file, line, column, severity, code and message.
type Finding = (String, u64, usize, u64, String, String);

fn served(client: &mut Client) -> Vec<Finding> {
    let all = client.all_diagnostics();
    let finding = |(name, it): (String, Value)| {
        let text = client.text(&name);
        let column = text[..bytes(&text, &it["range"]).start].rsplit('\n').next().unwrap().chars().count() + 1;
        let [code, message] =
            ["code", "message"].map(|key| it[key].as_str().unwrap().lines().next().unwrap().to_owned());
        (
            name,
            it["range"]["start"]["line"].as_u64().unwrap() + 1,
            column,
            it["severity"].as_u64().unwrap(),
            code,
            message,
        )
    };
    sorted(all.into_iter().map(finding))
}

fn cold(folder: &Folder, edited: &Folder) -> Vec<Finding> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mdbook-beluga"));
    let output = command.args(["check", "--json"]).arg(folder.path("")).output().unwrap();
    let finding = |line: &str| {
        let it: Value = serde_json::from_str(line).unwrap();
        let [file, code, message] = ["file", "code", "message"].map(|key| it[key].as_str().unwrap().to_owned());
        let severity = if it["severity"] == "error" { 1 } else { 2 };
        (file, it["line"].as_u64().unwrap(), it["column"].as_u64().unwrap() as usize, severity, code, message)
    };
    let [own, other] = [folder, edited].map(|folder| folder.path("").display().to_string());
    let output = String::from_utf8(output.stdout).unwrap();
    sorted(output.replace(&format!("\"{own}"), "\"").replace(&own, &other).lines().map(finding))
}

fn sorted(findings: impl Iterator<Item = Finding>) -> Vec<Finding> {
    let mut findings: Vec<_> = findings.collect();
    findings.sort();
    findings
}

fn book() -> Folder {
    let quoted: String = block(DOUBLE).lines().map(|line| format!("> {line}\r\n")).collect();
    let folder = Folder::book(&[
        &format!("# Numbers 😀\n\n{}\nSee [`double`].\n\n{}", block(NAT), block("{{#include terms.bel}}\n")),
        &format!("{quoted}\r\n```beluga,fail\r\nlet wrong : [⊢ nat] = [⊢ s];\r\n```\r\n"),
        &format!("{}\n{{{{#beluga rules oft}}}}\n", block("let one = double [⊢ s z];\nlet id = [⊢ lam \\x. x];\n")),
    ]);
    folder.write("src/terms.bel", TERMS);
    folder
}

/// Any place but the middle of a line's end.
fn place(text: &str, byte: usize) -> usize {
    let byte = text.floor_char_boundary(byte);
    byte - usize::from(text[..byte].ends_with('\r'))
}

#[test]
fn the_diagnostics_always_equal_those_of_a_cold_check() {
    let mut compared = 0;
    for seed in 0..4 {
        let (edited, saved, mut random) = (book(), book(), Rng::with_seed(seed));
        let mut client = edited.edit(&EDITED);
        for step in 0..40 {
            let name = EDITED[random.usize(..EDITED.len())];
            let text = client.text(name);
            let start = place(&text, random.usize(..=text.len()));
            if random.usize(..3) == 0 {
                client.set(name, &std::fs::read_to_string(edited.path(name)).unwrap());
            } else {
                let end = place(&text, start + random.usize(..6));
                client.splice(name, start..end, SNIPPETS[random.usize(..SNIPPETS.len())]);
            }
            let text = client.text(name);
            saved.write(name, &text);
            // Some edits follow each other with no pause, and cancel a check.
            if random.usize(..4) == 0 {
                continue;
            }
            let mut findings = served(&mut client);
            // An open file that has dropped out of its book is checked alone.
            let is_included = client.text("src/1.md").contains("{{#include terms.bel}}");
            findings.retain(|(file, ..)| is_included || file != "src/terms.bel");
            assert_eq!(findings, cold(&saved, &edited), "seed {seed}, step {step}:\n{text}");
            compared += findings.len();

            let mut params = client.document(name);
            params["position"] = position(&text, place(&text, start));
            params["range"] = json!({ "start": params["position"], "end": params["position"] });
            params["context"] = json!({ "includeDeclaration": true, "diagnostics": [] });
            for method in ["hover", "completion", "references", "codeAction", "documentSymbol", "semanticTokens/full"] {
                client.ask(&format!("textDocument/{method}"), params.clone());
            }
        }
    }
    assert!(compared > 100, "the edits make errors");
}
