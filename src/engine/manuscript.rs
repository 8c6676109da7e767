//! A book or a development before checking: all its text read, and its blocks joined into the texts to parse.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{Options, Settings, gather};
use crate::literate::{self, Attributes, Element, ElementKind, Expansion, Includer, Request, Role};
use crate::source::{Lane, Reader, Span};

#[derive(Debug)]
pub(crate) struct Manuscript {
    pub reader: Reader,
    pub(super) root: PathBuf,
    pub(super) settings: Settings,
    pub(super) chapters: Vec<Draft>,
    /// The files of a development, which has no chapters.
    pub(super) files: Vec<Span>,
    pub(super) order: Order,
    /// Whether it has notation, a theorem or a grammar, or is to be exported.
    pub(super) typesets: bool,
    includer: Includer,
}

#[derive(Debug)]
pub(super) struct Draft {
    pub title: String,
    /// Its file, from the book's source folder.
    pub path: PathBuf,
    pub markdown: Span,
    pub runs: Vec<Run>,
}

/// A chapter, or a part of it that ends with a `load`. The checker takes it as a file.
#[derive(Debug)]
pub(super) struct Run {
    /// Its blocks that add to the signature, as one text.
    pub code: Span,
    pub items: Vec<Item>,
}

#[derive(Debug)]
pub(super) struct Item {
    pub bytes: Range<usize>,
    /// The offset in the run's code that has been reached here.
    pub reached: u32,
    pub kind: ItemKind,
}

#[derive(Debug)]
pub(super) enum ItemKind {
    Block(Attributes, Span),
    Load(Vec<Span>),
    Directive(Request),
    ReferenceStart(String, Span),
    ReferenceEnd,
    Math { latex: String, display: bool },
}

/// The order in which a reader meets the texts of a book. Chapters get their offsets in that order; the text of a
/// block or of a loaded file stands where its fence or its directive does.
#[derive(Debug, Default)]
pub(super) struct Order {
    /// Each such text by its first offset, with its last offset and where it stands.
    anchors: std::collections::BTreeMap<u32, (u32, u32)>,
}

impl Order {
    pub fn position(&self, span: Span) -> u32 {
        match self.anchors.range(..=span.start).next_back() {
            Some((_, &(end, position))) if span.start <= end => position,
            _ => span.start,
        }
    }

    fn anchor(&mut self, text: Span, at: Span) {
        self.anchors.insert(text.start, (text.end, at.start));
    }
}

impl Draft {
    /// Each with its Markdown and its code.
    pub fn blocks(&self) -> impl Iterator<Item = (Attributes, Span, Span)> {
        self.runs.iter().flat_map(|run| &run.items).filter_map(|item| match item.kind {
            ItemKind::Block(attributes, code) => Some((attributes, self.markdown.part(item.bytes.clone()), code)),
            _ => None,
        })
    }
}

impl Manuscript {
    /// A `.cfg` file or Beluga source.
    pub fn of_development(mut reader: Reader, path: &Path, options: Options) -> Self {
        let files = gather(&mut reader, path, None);
        Self::of_texts(reader, files, options)
    }

    /// Texts that the reader holds, as the files of one signature.
    pub fn of_texts(reader: Reader, files: Vec<Span>, options: Options) -> Self {
        Manuscript { files, ..Self::new(reader, Path::new(""), Settings { options, ..Settings::new(options) }) }
    }

    /// A Markdown file, as a book of one chapter.
    pub fn of_file(reader: Reader, path: &Path, options: Options) -> Self {
        let mut manuscript = Self::new(reader, Path::new(""), Settings::new(options));
        match manuscript.reader.read(path) {
            Ok(text) => manuscript.add_chapter(&path.to_string_lossy(), Path::new(""), path, text),
            Err(failure) => {
                let start = manuscript.reader.stand_in(path);
                manuscript.reader.miss(failure, start);
            }
        }
        manuscript
    }

    /// A book with no chapter yet.
    pub fn new(reader: Reader, root: &Path, settings: Settings) -> Self {
        Manuscript {
            root: reader.files.tidy(root),
            reader,
            settings,
            chapters: Vec::new(),
            files: Vec::new(),
            order: Order::default(),
            typesets: false,
            includer: Includer::default(),
        }
    }

    /// `path` leads from the book's source folder to the chapter's file.
    pub fn add_chapter(&mut self, title: &str, source: &Path, path: &Path, text: String) {
        if self.reader.exhausted() {
            return;
        }
        let located = self.reader.locate(&source.join("SUMMARY.md"), &path.to_string_lossy());
        let name = self.reader.files.tidy(&located);
        let file = self.reader.sources.add_file(name, literate::mend_fences(text));
        let Expansion { text, failures } = self.includer.expand(&mut self.reader, file);
        let markdown = self.reader.sources.add_text(text);
        let elements = literate::scan(&mut self.reader, markdown, failures, self.settings.dialect);
        self.add_elements(title, path, markdown, elements);
    }

    /// A chapter whose elements have been found.
    pub fn add_elements(&mut self, title: &str, path: &Path, markdown: Span, elements: Vec<Element>) {
        let mut elements = elements.into_iter();
        let mut runs = Vec::new();
        while elements.len() > 0 {
            runs.push(self.next_run(markdown, &mut elements));
        }
        self.chapters.push(Draft { title: title.to_owned(), path: path.to_owned(), markdown, runs });
    }

    /// Asks for the shapes of all statements, whether or not a page shows them.
    pub fn typesetting(self) -> Self {
        Manuscript { typesets: true, ..self }
    }

    /// The code of each block of the last chapter.
    pub fn last_blocks(&self) -> Vec<Span> {
        self.chapters.last().into_iter().flat_map(Draft::blocks).map(|(.., code)| code).collect()
    }

    fn next_run(&mut self, markdown: Span, elements: &mut impl Iterator<Item = Element>) -> Run {
        let mut joined = self.reader.sources.excerpt_at(markdown);
        let mut items = Vec::new();
        for Element { bytes, kind } in elements {
            let reached = joined.len() as u32;
            let here = markdown.part(bytes.clone());
            let kind = match kind {
                ElementKind::Block(attributes, code) if attributes.role == Role::Signature => {
                    joined.append(&code);
                    ItemKind::Block(attributes, Span { start: reached, end: joined.len() as u32 })
                }
                ElementKind::Block(attributes, code) => {
                    ItemKind::Block(attributes, self.reader.sources.add_to(Lane::Asides, code))
                }
                ElementKind::Directive(Request::Load(path)) => ItemKind::Load(self.load(&path, here)),
                ElementKind::Directive(request) => ItemKind::Directive(request),
                ElementKind::ReferenceStart(name, whole) => ItemKind::ReferenceStart(name, markdown.part(whole)),
                ElementKind::ReferenceEnd => ItemKind::ReferenceEnd,
                ElementKind::Math { latex, display } => ItemKind::Math { latex, display },
            };
            self.typesets |= matches!(
                kind,
                ItemKind::Block(Attributes { role: Role::Notation, .. }, _)
                    | ItemKind::Directive(Request::Theorem(..) | Request::Syntax(_))
            );
            let ends_run = matches!(kind, ItemKind::Load(_));
            items.push(Item { bytes, reached, kind });
            if ends_run {
                break;
            }
        }
        // Only now has the joined text its offsets.
        let code = self.reader.sources.add_to(Lane::Code, joined);
        for item in &mut items {
            item.reached += code.start;
            if let ItemKind::Block(attributes, block) = &mut item.kind {
                if attributes.role == Role::Signature {
                    *block = code.part(block.start as usize..block.end as usize);
                }
                let fenced = markdown.part(item.bytes.clone());
                self.order.anchor(*block, fenced);
                self.order.anchor(fenced, fenced);
            }
        }
        Run { code, items }
    }

    /// The path is relative to the file that holds the directive, like that of an include.
    fn load(&mut self, written: &str, directive: Span) -> Vec<Span> {
        let path = self.reader.locate(self.reader.sources.file_of(directive).path(), written);
        let texts = gather(&mut self.reader, &path, Some(directive));
        texts.iter().for_each(|text| self.order.anchor(*text, directive));
        texts
    }
}
