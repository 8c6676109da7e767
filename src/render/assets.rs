//! The style sheet and the script, joined from their parts and without comments or indentation.
//!
//! The script's modules end up in one scope, so their top-level names must differ. Both texts pass through other
//! preprocessors, and must not hold what those take for a formula or for code: `$` and the backtick.

/// A later part overrides an earlier one.
const STYLE: &[&str] = &[
    include_str!("assets/style/theme.css"),
    include_str!("assets/style/tokens.css"),
    include_str!("assets/style/block.css"),
    include_str!("assets/style/listing.css"),
    include_str!("assets/style/live.css"),
    include_str!("assets/style/facts.css"),
    include_str!("assets/style/rules.css"),
    include_str!("assets/style/graph.css"),
    include_str!("assets/style/overview.css"),
    include_str!("assets/style/math.css"),
    include_str!("assets/style/typeset.css"),
];

/// Each module comes after those that it imports.
const SCRIPT: &[&str] = &[
    include_str!("assets/script/dom.js"),
    include_str!("assets/script/links.js"),
    include_str!("assets/script/table.js"),
    include_str!("assets/script/listing.js"),
    include_str!("assets/script/states.js"),
    include_str!("assets/script/popup.js"),
    include_str!("assets/script/keyboard.js"),
    include_str!("assets/script/graph.js"),
    include_str!("assets/script/filter.js"),
    include_str!("assets/script/folds.js"),
    include_str!("assets/script/attempts.js"),
    include_str!("assets/script/live.js"),
    include_str!("assets/script/main.js"),
];

const EDITOR: &[&str] = &[
    include_str!("assets/script/dom.js"),
    include_str!("assets/script/attempts.js"),
    include_str!("assets/live/packing.js"),
    include_str!("assets/live/checker.js"),
    include_str!("assets/live/colours.js"),
    include_str!("assets/live/typing.js"),
    include_str!("assets/live/field.js"),
    include_str!("assets/live/findings.js"),
    include_str!("assets/live/editor.js"),
    include_str!("assets/live/recheck.js"),
    include_str!("assets/live/main.js"),
];

const WORKER: &[&str] = &[include_str!("assets/live/module.js"), include_str!("assets/live/worker.js")];

/// The texts of a live book's editor, which pass through no preprocessor.
pub(crate) struct Editor {
    pub script: String,
    pub worker: String,
    pub style: String,
}

impl Editor {
    pub fn joined() -> Self {
        let style = join(&[include_str!("assets/live/editor.css")], "");
        Editor { script: join(EDITOR, "\n"), worker: join(WORKER, "\n"), style }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asset {
    Style,
    Script,
}

impl Asset {
    pub const ALL: [Asset; 2] = [Asset::Style, Asset::Script];

    /// Tells our file from one of the author's. Books hold it, so it never changes.
    pub const FILE_HEADER: &str = "/* Written by mdbook-beluga, which replaces this file when it builds the book. */";

    /// What a book calls it in `additional-css` or `additional-js`, so that no chapter need carry it.
    pub fn file_name(self) -> &'static str {
        match self {
            Asset::Style => "mdbook-beluga.css",
            Asset::Script => "mdbook-beluga.js",
        }
    }

    pub fn file_text(self) -> String {
        format!("{}\n{}\n", Self::FILE_HEADER, self.text())
    }

    fn text(self) -> String {
        match self {
            Asset::Style => join(STYLE, ""),
            Asset::Script => format!("(() => {{\n\"use strict\";\n{}\n}})();", join(SCRIPT, "\n")),
        }
    }

    /// As a chapter carries it.
    pub(super) fn element(self) -> String {
        match self {
            Asset::Style => format!("<style>{}</style>\n", self.text()),
            Asset::Script => format!("<script>{}</script>\n", self.text()),
        }
    }
}

/// `joint` follows a line that ends in punctuation. Any other line keeps its line feed.
fn join(parts: &[&str], joint: &str) -> String {
    let mut joined = String::new();
    for line in parts.iter().flat_map(|part| code_lines(part)) {
        joined.extend([line, if line.ends_with([';', ',', '{', '}']) { joint } else { "\n" }]);
    }
    joined
}

/// Leaves out imports, the word `export`, and the comments that start a line.
fn code_lines(source: &str) -> Vec<&str> {
    let mut lines = Vec::new();
    let mut rest = source.trim_start();
    while !rest.is_empty() {
        let skipped = [("/*", "*/"), ("//", "\n"), ("import ", ";")].iter().find(|(start, _)| rest.starts_with(start));
        let end = skipped.map_or("\n", |(_, end)| end);
        let (line, after) = rest.split_once(end).unwrap_or((rest, ""));
        if skipped.is_none() {
            lines.push(line.strip_prefix("export ").unwrap_or(line).trim_end());
        }
        rest = after.trim_start();
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_is_kept() {
        let source = "// a\nimport {\n  b,\n} from \"c\";\n/**\n * d\n */\nexport const e = 1;\n\n  /** f */ (g);\n";
        assert_eq!(code_lines(source), ["const e = 1;", "(g);"]);
    }

    #[test]
    fn no_other_preprocessor_finds_work_in_the_assets() {
        for asset in Asset::ALL {
            for bait in ["$", "`", "{{", "\\(", "\\[", "</", "<!--"] {
                assert!(!asset.text().contains(bait), "{asset:?} has {bait}");
            }
        }
    }
}
