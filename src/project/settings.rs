//! The keys of `[preprocessor.beluga]`.

use std::path::Path;

use mdbook_preprocessor::config::Config;
use toml::Value;

use super::Pipeline;
use crate::diagnostic::{Code, Problem};
use crate::engine::{Options, Settings};
use crate::literate::suggest;
use crate::source::{Reader, Span};

pub(crate) const TABLE: &str = "preprocessor.beluga";
/// Ours, then those that mdBook reads from the table of any preprocessor.
const KEYS: [&str; 10] =
    ["strict", "allow", "math", "draft", "live", "command", "before", "after", "renderers", "optional"];
const ALLOWABLE: [&str; 2] = ["coverage", "termination"];

impl Settings {
    /// The book's settings, with `options` added.
    pub fn read(reader: &mut Reader, root: &Path, config: &Config, options: Options) -> Self {
        let mut settings = Settings::new(options);
        let pipeline = Pipeline::of(config);
        reader.neighbours = pipeline.neighbours().map(str::to_owned).collect();
        if let Some(name) = pipeline.renamed() {
            let message = format!("settings are read from `[{TABLE}]`, and not from `[preprocessor.{name}]`");
            let warning = Problem::warning(Code::Book, place_of(reader, root, &[name]), message);
            reader.problems.push(warning.help("rename the table, which also lets it run before `links`"));
        }
        settings.readme_is_index = config.build.use_default_preprocessors || config.contains_key("preprocessor.index");
        settings.dialect.definition_lists = config.get("output.html.definition-lists").ok().flatten().unwrap_or(true);

        let table: toml::Table = config.get(TABLE).ok().flatten().unwrap_or_default();
        for (key, value) in &table {
            if let Err((message, help)) = settings.set(key, value) {
                let span = place_of(reader, root, &["beluga", key]);
                reader.problems.push(Problem::error(Code::Book, span, message).help(help));
            }
        }
        settings.options.strict |= options.strict;
        settings
    }

    /// Fails with a message and a help.
    fn set(&mut self, key: &str, value: &Value) -> Result<(), (String, String)> {
        let wrong =
            |example: &str| (format!("`{key}` cannot be {value}"), format!("write for example `{key} = {example}`"));
        match key {
            "strict" => self.options.strict = value.as_bool().ok_or_else(|| wrong("false"))?,
            "draft" => self.draft = value.as_bool().ok_or_else(|| wrong("true"))?,
            "live" => self.live = value.as_bool().ok_or_else(|| wrong("true"))?,
            "math" => self.dialect.math = value.as_bool().ok_or_else(|| wrong("true"))?,
            "allow" => {
                let wrong = || wrong(r#"["coverage", "termination"]"#);
                for allowed in value.as_array().ok_or_else(wrong)? {
                    match allowed.as_str().ok_or_else(wrong)? {
                        "coverage" => self.options.allow_coverage = true,
                        "termination" => self.options.allow_termination = true,
                        other => return Err((format!("`{other}` cannot be allowed"), suggest(other, &ALLOWABLE))),
                    }
                }
            }
            _ if KEYS.contains(&key) => {}
            _ => return Err((format!("unknown key `{key}` in `[{TABLE}]`"), suggest(key, &KEYS))),
        }
        Ok(())
    }
}

/// The last of the `keys` under `preprocessor` that `book.toml` has, or else the start of that file.
pub(super) fn place_of(reader: &mut Reader, root: &Path, keys: &[&str]) -> Span {
    let path = root.join("book.toml");
    let file = reader.open(&path).unwrap_or_else(|_| reader.stand_in(&path));
    let find = || {
        let document = toml::de::DeTable::parse(reader.sources.text(file)).ok()?;
        let mut value = document.get_ref().get("preprocessor")?;
        let found = keys.iter().map_while(|key| {
            let (key, inner) = value.get_ref().as_table()?.get_key_value(*key)?;
            value = inner;
            Some(key.span())
        });
        found.last()
    };
    file.part(find().unwrap_or(0..0))
}
