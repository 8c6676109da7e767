//! The one file that a live book adds to its site: the editor, the checker and the book's code.
//!
//! A preprocessor can add nothing to a site but through the source folder, which mdBook copies. The file is a classic
//! script, since a page from `file://` can load nothing else.

mod packing;

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use mdbook_preprocessor::errors::Result;
use serde_json::{Map, json};

use super::shared;
use crate::engine::{Outcome, symbols};
use crate::live::Bundle;
use crate::render::{Asset, Editor, short_digest};

/// `scripts/module` makes it.
const MODULE: &[u8] = include_bytes!("checker.wasm.gz");

pub(crate) const LIVE_FILE: &str = "mdbook-beluga-live.js";

pub(super) struct LiveFile {
    /// Each page knows it, and so neither uses a cached file nor is fooled by a newer one.
    pub digest: String,
    text: String,
}

impl LiveFile {
    pub fn of(outcome: &Outcome) -> Self {
        let book = json!(Bundle::of(&outcome.book, outcome.settings.options)).to_string();
        let Editor { script, worker, style } = Editor::joined();
        let symbols: Map<_, _> = symbols().map(|(name, symbol)| (name, json!(symbol))).collect();
        let texts = json!({ "style": style, "worker": worker, "symbols": symbols });
        let fields =
            format!("...{texts}, book: {}, module: {}", packing::literal(&gzip(&book)), packing::literal(MODULE));
        let digest = short_digest(&format!("{fields}{script}"));
        let shipment = format!("{{ digest: \"{digest}\", {fields} }}");
        let header = Asset::FILE_HEADER;
        let text = format!("{header}\n(() => {{\n\"use strict\";\nconst shipment = {shipment};\n{script}}})();\n");
        LiveFile { digest, text }
    }

    pub fn refresh(&self, source: &Path) -> Result<()> {
        shared::refresh_file(&source.join(LIVE_FILE), &self.text)
    }
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).expect("a vector takes any bytes")
}
