//! The texts that the editor has open, and its way of counting in them.

use std::collections::BTreeMap;
use std::ops;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent as Change, TextDocumentItem, TextEdit, Uri};

use super::uri::{path_of, uri_of};
use crate::source::{Buffers, File, Files, Unreadable};

pub(super) struct Documents {
    disk: Arc<Remembering>,
    /// By identity.
    open: BTreeMap<PathBuf, Document>,
    buffers: Buffers,
}

pub(super) struct Document {
    pub uri: Uri,
    /// As the editor spells it.
    pub path: PathBuf,
    pub version: i32,
    /// The editor's name for its language.
    pub language: String,
    /// As the editor has it, line ends and all.
    pub text: String,
}

impl Documents {
    pub fn new(disk: Arc<dyn Files>) -> Self {
        let disk = Arc::new(Remembering { disk, identities: Mutex::default() });
        Documents { buffers: Buffers::over(disk.clone()), disk, open: BTreeMap::new() }
    }

    /// The disk, with the open texts laid over it.
    pub fn files(&self) -> Arc<dyn Files> {
        Arc::new(self.buffers.clone())
    }

    pub fn identity(&self, uri: &Uri) -> PathBuf {
        self.disk.identity(&path_of(uri))
    }

    pub fn get(&self, identity: &Path) -> Option<&Document> {
        self.open.get(identity)
    }

    pub fn all(&self) -> impl Iterator<Item = &Document> {
        self.open.values()
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let (path, language) = (path_of(&uri), language_id.as_str().to_owned());
        self.insert(Document { uri, path, version, language, text });
    }

    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<Change>) {
        let Some(mut document) = self.open.remove(&self.identity(uri)) else { return };
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let [start, end] = [part.range.start, part.range.end].map(|it| byte_at(&document.text, it));
                    document.text.replace_range(start.min(end)..start.max(end), &part.text);
                }
            }
        }
        self.insert(Document { version, ..document });
    }

    pub fn close(&mut self, uri: &Uri) {
        self.open.remove(&self.identity(uri));
        self.buffers.remove(&path_of(uri));
    }

    /// Forgets what it knew of the disk.
    pub fn refresh(&mut self) {
        let old = std::mem::replace(self, Documents::new(self.disk.disk.clone()));
        old.open.into_values().for_each(|document| self.insert(document));
    }

    fn insert(&mut self, document: Document) {
        self.buffers.insert(&document.path, &document.text);
        self.open.insert(self.disk.identity(&document.path), document);
    }

    pub fn view<'f>(&self, file: &'f File) -> View<'f> {
        let document = self.get(&self.disk.identity(file.path()));
        let text = document.map_or("", |document| &document.text);
        View {
            file,
            uri: document.map_or_else(|| uri_of(file.path()), |document| document.uri.clone()),
            has_mark: text.starts_with('\u{feff}'),
            has_crlf: text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r')),
        }
    }
}

/// A decoded file as the editor sees it. Decoding keeps each line and column, but drops a byte order mark.
pub(super) struct View<'f> {
    pub file: &'f File,
    pub uri: Uri,
    has_mark: bool,
    has_crlf: bool,
}

impl View<'_> {
    pub fn byte(&self, Position { line, character }: Position) -> usize {
        let character = character.saturating_sub(u32::from(self.has_mark && line == 0));
        byte_at(self.file.text(), Position { line, character })
    }

    pub fn position(&self, byte: usize) -> Position {
        let byte = self.file.text().floor_char_boundary(byte);
        let (number, line) = self.file.line(byte);
        let character = self.width(line.start..byte) + u32::from(self.has_mark && number == 1);
        Position { line: number as u32 - 1, character }
    }

    /// In units of UTF-16.
    pub fn width(&self, bytes: ops::Range<usize>) -> u32 {
        self.file.text().get(bytes).map_or(0, |text| text.encode_utf16().count() as u32)
    }

    pub fn range(&self, bytes: ops::Range<usize>) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    pub fn location(&self, bytes: ops::Range<usize>) -> Location {
        Location { uri: self.uri.clone(), range: self.range(bytes) }
    }

    pub fn edit(&self, bytes: ops::Range<usize>, text: &str) -> TextEdit {
        let new_text = if self.has_crlf { text.replace('\n', "\r\n") } else { text.to_owned() };
        TextEdit { range: self.range(bytes), new_text }
    }
}

/// A position past the end of its line, or of the text, is that end.
fn byte_at(text: &str, Position { line, character }: Position) -> usize {
    let ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
    let starts = ends.filter(|&at| !text[at..].starts_with("\r\n")).map(|at| at + 1);
    let Some(start) = std::iter::once(0).chain(starts).nth(line as usize) else { return text.len() };
    let mut units = 0;
    let is_past = |next: char| {
        units += next.len_utf16();
        units > character as usize || next == '\n' || next == '\r'
    };
    text[start..].find(is_past).map_or(text.len(), |length| start + length)
}

/// To follow the links in a path takes longer than to read its file, and each check would do it several times.
#[derive(Debug)]
struct Remembering {
    disk: Arc<dyn Files>,
    identities: Mutex<BTreeMap<std::ffi::OsString, PathBuf>>,
}

impl Remembering {
    /// A file that is new or deleted has the identity that it would have on the disk.
    fn find_identity(&self, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) if !self.disk.exists(path) => self.find_identity(folder).join(name),
            _ => self.disk.identity(path),
        }
    }
}

impl Files for Remembering {
    fn read(&self, path: &Path) -> Result<String, Unreadable> {
        self.disk.read(path)
    }

    fn exists(&self, path: &Path) -> bool {
        self.disk.exists(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let mut identities = self.identities.lock().unwrap_or_else(PoisonError::into_inner);
        identities.entry(path.as_os_str().to_owned()).or_insert_with(|| self.find_identity(path)).clone()
    }

    fn is_link(&self, path: &Path) -> bool {
        self.disk.is_link(path)
    }
}
