//! All the checked code of a book, and nothing else of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::diagnostic::Code;
use crate::document::{CheckedBook, Directive, PieceKind};
use crate::engine::{Manuscript, Options, Settings};
use crate::literate::{Attributes, Element, ElementKind, Request, Role, Task};
use crate::source::{Buffers, Reader, Span};

#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Bundle {
    strict: bool,
    allow_coverage: bool,
    allow_termination: bool,
    pub(super) chapters: Vec<Chapter>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Chapter {
    title: String,
    pub parts: Vec<Part>,
}

/// A block, or a file that a directive loads.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Part {
    /// The number of its piece in the chapter, by which a page knows it.
    pub piece: usize,
    pub kind: Kind,
    pub partial: bool,
    pub task: Option<Task>,
    pub code: String,
}

#[derive(Clone, PartialEq, Deserialize, Serialize)]
pub(super) enum Kind {
    Signature,
    Scratch,
    /// With the name of its code.
    Fail(Option<String>),
    /// With the name of the file.
    Loaded(String),
}

impl Bundle {
    pub fn of(book: &CheckedBook, options: Options) -> Self {
        let Options { strict, allow_coverage, allow_termination, .. } = options;
        let chapter = |chapter: &crate::document::Chapter| Chapter {
            title: chapter.title.clone(),
            parts: chapter.pieces.iter().enumerate().flat_map(|(piece, own)| parts(book, piece, &own.kind)).collect(),
        };
        Bundle { strict, allow_coverage, allow_termination, chapters: book.chapters.iter().map(chapter).collect() }
    }

    pub(super) fn manuscript(&self) -> Manuscript {
        let mut writer = Writer::new(self, self.chapters.iter().flat_map(|chapter| &chapter.parts), false);
        for (number, chapter) in self.chapters.iter().enumerate() {
            writer.chapter(number, chapter.parts.iter().map(|part| (part, part.attributes())));
        }
        writer.manuscript
    }
}

fn parts(book: &CheckedBook, piece: usize, kind: &PieceKind) -> Vec<Part> {
    let part = |kind, Attributes { partial, task, .. }, code| Part {
        piece,
        kind,
        partial,
        task,
        code: book.sources.text(code).to_owned(),
    };
    match kind {
        PieceKind::Block(block) => {
            let kind = match block.attributes.role {
                Role::Signature => Kind::Signature,
                Role::Scratch => Kind::Scratch,
                Role::Fail(code) => Kind::Fail(code.map(|code| Code::name(code).to_owned())),
                _ => return Vec::new(),
            };
            vec![part(kind, block.attributes, block.code)]
        }
        PieceKind::Directive(Directive::Load(files)) => {
            let name = |file| book.sources.file_of(file).path().file_name().unwrap_or_default().to_string_lossy();
            files.iter().map(|&file| part(Kind::Loaded(name(file).into_owned()), Attributes::default(), file)).collect()
        }
        _ => Vec::new(),
    }
}

impl Part {
    pub fn attributes(&self) -> Attributes {
        let role = match &self.kind {
            Kind::Signature | Kind::Loaded(_) => Role::Signature,
            Kind::Scratch => Role::Scratch,
            Kind::Fail(code) => Role::Fail(code.as_deref().and_then(Role::rejection)),
        };
        Attributes { role, partial: self.partial, task: self.task, ..Attributes::default() }
    }
}

/// Makes a manuscript in which each part is a file of its own.
pub(super) struct Writer<'b> {
    book: &'b Bundle,
    pub manuscript: Manuscript,
    /// How many files have been loaded.
    loaded: usize,
}

impl<'b> Writer<'b> {
    /// The loaded files among `parts` are those that the chapters will load, in order.
    pub fn new(book: &'b Bundle, parts: impl Iterator<Item = &'b Part>, holes: bool) -> Self {
        let mut buffers = Buffers::default();
        let files =
            parts.filter_map(|part| if let Kind::Loaded(name) = &part.kind { Some((name, &part.code)) } else { None });
        for (number, (name, code)) in files.enumerate() {
            buffers.insert(Path::new(&loaded_path(number, name)), code);
        }
        let Bundle { strict, allow_coverage, allow_termination, .. } = *book;
        let options = Options { strict, allow_coverage, allow_termination, holes };
        let settings = Settings { options, ..Settings::new(options) };
        Writer { book, manuscript: Manuscript::new(Reader::new(Arc::new(buffers)), Path::new(""), settings), loaded: 0 }
    }

    /// Gives the file of each block.
    pub fn chapter<'p>(&mut self, number: usize, parts: impl Iterator<Item = (&'p Part, Attributes)>) -> Vec<Span> {
        const LINE: &str = "```beluga\n";
        let (title, sources) = (&self.book.chapters[number].title, &mut self.manuscript.reader.sources);
        let parts: Vec<_> = parts.collect();
        let path = PathBuf::from(format!("chapter {}", number + 1));
        let markdown = sources.add_file(path.clone(), LINE.repeat(parts.len()));
        let (mut elements, mut files) = (Vec::new(), Vec::new());
        for (line, (part, attributes)) in parts.into_iter().enumerate() {
            let kind = if let Kind::Loaded(name) = &part.kind {
                self.loaded += 1;
                ElementKind::Directive(Request::Load(loaded_path(self.loaded - 1, name)))
            } else {
                let file = sources.add_file(format!("{title}, block {}", files.len() + 1).into(), part.code.clone());
                let mut code = sources.excerpt_at(file);
                sources.copy(file, &mut code);
                files.push(file);
                ElementKind::Block(attributes, code)
            };
            elements.push(Element { bytes: line * LINE.len()..(line + 1) * LINE.len() - 1, kind });
        }
        self.manuscript.add_elements(title, &path, markdown, elements);
        files
    }
}

fn loaded_path(number: usize, name: &str) -> String {
    format!("{number}/{}", name.replace('\\', "_"))
}
