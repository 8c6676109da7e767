//! Files as people save them.

use crate::project::{NAT, Project, block};

/// Its one error is in line 5, column 16.
const CODE: &str =
    "% A comment.\nLF café : type = | é : café;\nlet cup = [ ⊢ é];\n\nLF bad : café → missing → type = ;\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

fn saved_forms(text: &str) -> [(&'static str, Vec<u8>); 7] {
    [
        ("clean", text.into()),
        ("byte order mark", format!("\u{feff}{text}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("UTF-16LE", utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
    ]
}

#[test]
fn every_file_of_a_book_may_be_saved_in_any_form() {
    let files = [
        ("book.toml", "[book]\nsrc = 'текст'\n\n[preprocessor.beluga]\n".to_owned()),
        ("текст/SUMMARY.md", "# Summary\n\n- [A](<第 1 章.md>)\n".to_owned()),
        ("текст/第 1 章.md", format!("{}\n{{{{#beluga load all.cfg}}}}\n", block("", "{{#include n.bel:2}}\n"))),
        ("текст/n.bel", format!("not included\n{NAT}")),
        ("текст/all.cfg", "% A comment.\nmy código\\a.bel\n".to_owned()),
        ("текст/my código/a.bel", format!("{CODE}let one = [ ⊢ s z];\n")),
    ];
    for form in 0..saved_forms("").len() {
        let project = Project::new(&[]);
        for (name, text) in &files {
            project.write(name, &saved_forms(text)[form].1);
        }
        let place = "текст/my código/a.bel:5";
        assert_eq!(project.check(&["."]), [format!("scope {place}")], "{}", saved_forms("")[form].0);
        project.run(&["build"]).exits(1).says(&format!("{place}:17"));
    }
}

#[test]
fn spaces_and_accents_may_be_typed_in_any_form() {
    let chapter = block(" fold", CODE) + "[`café`]\n";
    for (plain, typed) in
        [(" ", "\t"), (" ", "\u{a0}"), ("⊢ é", "⊢ e\u{301}"), ("LF café", "LF cafe\u{301}"), ("é`", "e\u{301}`")]
    {
        let project = Project::new(&[("a.bel", &CODE.replace(plain, typed)), ("a.md", &chapter.replace(plain, typed))]);
        assert_eq!(project.check(&["a.bel", "a.md"]), ["scope a.bel:5", "scope a.md:6"], "{typed:?}");
    }
    Project::new(&[("a.md", &format!("\u{a0}{}", block("", CODE)))]).expect("a.md", &["scope a.md:6"]);
    Project::new(&[("a.cfg", "cafe\u{301}.bel"), ("café.bel", NAT)]).expect("a.cfg", &[]);
}

#[test]
fn other_encodings_are_named_and_placed() {
    let project = Project::new(&[("a.md", &block("", "{{#include a.bel}}\n")), ("a.cfg", "a.bel")]);
    project.write("a.bel", b"% one\r\n% caf\xe9\r\n");
    for path in ["a.bel", "a.md", "a.cfg"] {
        project.expect(path, &["input a.bel:2"]).says("a.bel:2:6").says("not encoded in UTF-8");
    }
    project
        .write("a.bel", &utf16(NAT, u16::to_le_bytes)[2..])
        .expect("a.bel", &["input a.bel:1"])
        .says("UTF-16 without");
    project.write("a.bel", b"\xff\xfe\n\0\0\xd8").expect("a.bel", &["input a.bel:2"]).says("surrogate");
    project.write("a.bel", b"\xff\xfe\0\0%\0\0\0").expect("a.bel", &["input a.bel:1"]).says("UTF-32");
}

#[test]
fn typographic_characters_in_code_are_named() {
    for (code, cause) in [("LF p : nat –> type = ;", "dash"), ("—name nat N.", "dash"), ("let one = “z”;", "quote")]
    {
        let project = Project::new(&[("a.bel", &format!("{NAT}{code}\n"))]);
        project.run(&["check", "a.bel"]).exits(1).says("a.bel:2:").says(cause);
    }
    let primed = format!("{NAT}let f : [ |- nat] -> [ |- nat] = fn n' => n’;\n");
    Project::new(&[("a.bel", &primed)]).expect("a.bel", &[]);
}
