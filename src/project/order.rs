//! A book's preprocessors, in the order in which mdBook runs them.

use std::collections::BTreeMap;

use mdbook_preprocessor::config::Config;
use serde::Deserialize;

/// The name of our table.
const NAME: &str = "beluga";
const BUILT_IN: [&str; 2] = ["index", "links"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Table {
    command: String,
    before: Vec<String>,
    after: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Pipeline {
    names: Vec<String>,
    /// The table that runs us: `beluga`, or else another with our command.
    own: Option<String>,
}

impl Pipeline {
    pub fn of(config: &Config) -> Self {
        let mut tables: BTreeMap<String, Table> = config.preprocessors().unwrap_or_default();
        for name in BUILT_IN.into_iter().filter(|_| config.build.use_default_preprocessors) {
            tables.entry(name.to_owned()).or_default();
        }
        let renamed = || tables.iter().find(|(_, table)| table.command.contains("mdbook-beluga"));
        let own = tables.get_key_value(NAME).or_else(renamed).map(|(name, _)| name.clone());
        Pipeline { names: in_order(tables), own }
    }

    /// The name of the table that runs us.
    pub fn own(&self) -> Option<&str> {
        self.own.as_deref()
    }

    /// The same, if it is not `beluga`.
    pub fn renamed(&self) -> Option<&str> {
        self.own().filter(|own| *own != NAME)
    }

    pub fn neighbours(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str).filter(|name| Some(*name) != self.own())
    }

    /// With no table, we were added by a program that drives mdBook, and run last.
    pub fn runs_before_us(&self, neighbour: &str) -> bool {
        self.names.iter().take_while(|name| Some(name.as_str()) != self.own()).any(|name| name == neighbour)
    }

    pub fn runs_after_us(&self, neighbour: &str) -> bool {
        self.neighbours().any(|name| name == neighbour) && !self.runs_before_us(neighbour)
    }
}

/// Round by round, all that wait for no other, by name. So any `after` puts a preprocessor behind all that have none.
/// mdBook itself refuses a cycle, whose members are left out here.
fn in_order(mut waiting: BTreeMap<String, Table>) -> Vec<String> {
    let mut names = Vec::new();
    loop {
        let is_ready = |(name, table): &(&String, &Table)| {
            !table.after.iter().any(|earlier| waiting.contains_key(earlier))
                && !waiting.values().any(|other| other.before.contains(name))
        };
        let round: Vec<String> = waiting.iter().filter(is_ready).map(|(name, _)| name.clone()).collect();
        if round.is_empty() {
            return names;
        }
        waiting.retain(|name, _| !round.contains(name));
        names.extend(round);
    }
}
