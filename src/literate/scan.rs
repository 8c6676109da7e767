//! One pass over a chapter's Markdown.

use std::ops::Range;

use pulldown_cmark::{BrokenLink, CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd};

use super::footnotes::Footnotes;
use super::helper::{self, Helper};
use super::{
    Attributes, Dialect, Element, ElementKind, Request, after_fence, attributes, bytes_of, is_margin, neighbours,
};
use crate::diagnostic::{Code, Problem, Severity};
use crate::source::{Excerpt, Failure, Reader, Span};

/// The elements of a chapter, in order. `failures` are the includes that could not be expanded.
pub(crate) fn scan(
    reader: &mut Reader,
    markdown: Span,
    failures: Vec<(Range<usize>, Failure)>,
    dialect: Dialect,
) -> Vec<Element> {
    let text = reader.sources.text(markdown).to_owned();
    let helpers = helper::find(&text);
    let escapes = helpers.iter().filter_map(|helper| match helper {
        Helper::Escaped(bytes) => Some(bytes.start..bytes.start + 1),
        Helper::Call { .. } => None,
    });
    let mut cuts: Vec<_> = escapes.chain(failures.iter().map(|(bytes, _)| bytes.clone())).collect();
    cuts.sort_by_key(|cut| cut.start);

    let mut scanner = Scanner { reader, markdown, text: &text, cuts, regions: Vec::new(), elements: Vec::new() };
    scanner.read_events(dialect);
    scanner.report_failures(failures);
    scanner.read_directives(helpers);
    scanner.warn_of_stray_fences();
    scanner.elements.sort_by_key(|element| element.bytes.start);
    // The title of a theorem is text, though Markdown may have found a formula in it.
    scanner
        .elements
        .dedup_by(|later, it| matches!(it.kind, ElementKind::Directive(_)) && later.bytes.start < it.bytes.end);
    scanner.elements
}

struct Scanner<'a> {
    reader: &'a mut Reader,
    markdown: Span,
    text: &'a str,
    /// What is no part of a block's code: the backslash of an escape, and an include that failed.
    cuts: Vec<Range<usize>>,
    /// All that is not prose, in order.
    regions: Vec<(Range<usize>, Region)>,
    elements: Vec<Element>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Region {
    Beluga,
    /// A block in another language, or an HTML comment.
    Quoted,
    /// A code span or a formula.
    Inline,
}

struct OpenBlock {
    attributes: Attributes,
    code: Excerpt,
    /// The byte of Markdown after the code so far.
    end: usize,
}

impl Scanner<'_> {
    fn read_events(&mut self, dialect: Dialect) {
        let opened = neighbours::with_open_admonitions(self.reader, self.text, options(dialect));
        let parser = Parser::new_with_broken_link_callback(&opened, options(dialect), Some(reference));
        let mut block = None;
        let mut images = 0;
        let mut footnotes = Footnotes::default();
        for (event, bytes) in parser.into_offset_iter() {
            footnotes.note(&event, &bytes);
            match event {
                Event::Start(Tag::CodeBlock(kind)) => block = self.open_block(&kind, bytes),
                Event::Text(text) => {
                    if let Some(block) = &mut block {
                        self.extend_block(block, &text, bytes);
                    }
                }
                Event::End(TagEnd::CodeBlock) => {
                    if let Some(block) = block.take() {
                        self.close_block(block, bytes);
                    }
                }
                Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_) => self.note_comments(bytes),
                Event::Code(_) => self.regions.push((bytes, Region::Inline)),
                // The description of an image is plain text.
                Event::Start(Tag::Image { .. }) => images += 1,
                Event::End(TagEnd::Image) => images -= 1,
                _ if images > 0 => {}
                Event::InlineMath(latex) => self.math(&latex, false, bytes),
                Event::DisplayMath(latex) => self.math(&latex, true, bytes),
                Event::Start(Tag::Link { link_type, dest_url, .. }) => self.link(link_type, &dest_url, bytes),
                _ => {}
            }
        }
        for element in &mut self.elements {
            if let ElementKind::Block(attributes, _) = &mut element.kind {
                attributes.hidden |= footnotes.drop_byte(element.bytes.start);
            }
        }
    }

    fn open_block(&mut self, kind: &CodeBlockKind, bytes: Range<usize>) -> Option<OpenBlock> {
        let fence = self.first_line(bytes.clone());
        let attributes = match kind {
            CodeBlockKind::Fenced(info) => {
                neighbours::warn_of_enclosed(self.reader, info, self.markdown.part(bytes.clone()));
                attributes::parse(info, fence, &mut self.reader.problems)
            }
            CodeBlockKind::Indented => None,
        };
        self.regions.push((bytes.clone(), if attributes.is_some() { Region::Beluga } else { Region::Quoted }));
        Some(OpenBlock { attributes: attributes?, code: self.reader.sources.excerpt_at(fence), end: bytes.start })
    }

    fn extend_block(&self, block: &mut OpenBlock, text: &str, bytes: Range<usize>) {
        let sources = &self.reader.sources;
        block.end = bytes.end;
        // What is left of a tab that a list item took part of.
        if text != &self.text[bytes.clone()] {
            return sources.insert(text, self.markdown.part(bytes), &mut block.code);
        }
        let mut from = bytes.start;
        let first = self.cuts.partition_point(|cut| cut.end <= from);
        for cut in self.cuts[first..].iter().take_while(|cut| cut.start < bytes.end) {
            sources.copy(self.markdown.part(from..cut.start.max(from)), &mut block.code);
            from = cut.end.min(bytes.end);
        }
        sources.copy(self.markdown.part(from..bytes.end), &mut block.code);
    }

    fn close_block(&mut self, mut block: OpenBlock, bytes: Range<usize>) {
        let bytes = bytes.start..bytes.start + self.text[bytes].trim_end_matches('\n').len();
        let (fence, last) = (self.first_line(bytes.clone()), self.markdown.part(bytes.end - 1..bytes.end));
        let sources = &self.reader.sources;
        if block.end < bytes.end && sources.place(last).file != sources.place(fence).file {
            let error = Problem::error(Code::Book, fence, "this block is closed by a fence in another file");
            self.reader.problems.push(error.related(last, "closed here").help("give the block a longer fence"));
            self.reader.gap.get_or_insert(fence);
        }
        block.code.end_line();
        self.elements.push(Element { bytes, kind: ElementKind::Block(block.attributes, block.code) });
    }

    fn note_comments(&mut self, html: Range<usize>) {
        let mut from = html.start;
        while let Some(found) = self.text[from..html.end].find("<!--") {
            let start = from + found;
            from = self.text[start..html.end].find("-->").map_or(html.end, |found| start + found + "-->".len());
            self.regions.push((start..from, Region::Quoted));
        }
    }

    fn math(&mut self, latex: &str, display: bool, bytes: Range<usize>) {
        self.regions.push((bytes.clone(), Region::Inline));
        self.elements.push(Element { bytes, kind: ElementKind::Math { latex: latex.to_owned(), display } });
    }

    fn link(&mut self, kind: LinkType, name: &str, bytes: Range<usize>) {
        let link = &self.text[bytes.clone()];
        let end = match kind {
            LinkType::ShortcutUnknown => bytes.end - 1..bytes.end,
            LinkType::CollapsedUnknown if link.ends_with("][]") => bytes.end - 3..bytes.end,
            LinkType::CollapsedUnknown => bytes.end - 1..bytes.end + 2,
            LinkType::ReferenceUnknown => bytes.start + link.rfind("][").unwrap_or(link.len() - 1)..bytes.end,
            _ => return,
        };
        let start = bytes.start..bytes.start + 1;
        self.elements.push(Element { bytes: start, kind: ElementKind::ReferenceStart(name.to_owned(), bytes) });
        self.elements.push(Element { bytes: end, kind: ElementKind::ReferenceEnd });
    }

    /// An include in prose may have been meant to bring blocks. Elsewhere it is no concern of the proof.
    fn report_failures(&mut self, failures: Vec<(Range<usize>, Failure)>) {
        for (bytes, failure) in failures {
            let span = self.markdown.part(bytes.clone());
            if failure.code == Code::Limit || matches!(self.region_at(bytes.start), None | Some(Region::Beluga)) {
                self.reader.miss(failure, span);
            } else {
                self.reader.problems.push(Problem { severity: Severity::Warning, ..failure.at(span) });
            }
        }
    }

    fn read_directives(&mut self, helpers: Vec<Helper>) {
        for helper in helpers {
            let Helper::Call { bytes, name, arguments } = helper else { continue };
            let span = self.markdown.part(bytes.clone());
            let region = self.region_at(bytes.start);
            if name != "beluga" {
                if matches!(region, None | Some(Region::Beluga)) && !helper::OF_MDBOOK.contains(&name) {
                    self.read_unknown_helper(name, arguments, span);
                }
            } else if region.is_some() {
                continue;
            } else if !self.stands_alone(bytes.clone()) {
                let error = Problem::error(Code::Book, span, "a directive must stand on a line of its own");
                self.reader.problems.push(error.help("to show it as text, put a backslash before it"));
                self.reader.gap.get_or_insert(span);
            } else if let Some(request) = Request::parse(arguments, span, &mut self.reader.problems) {
                self.elements.push(Element { bytes, kind: ElementKind::Directive(request) });
            } else if super::nearest(arguments.split_whitespace().next().unwrap_or_default(), ["load"]).is_some() {
                self.reader.gap.get_or_insert(span);
            }
        }
    }

    /// It is a slip for one of ours, or belongs to another preprocessor.
    fn read_unknown_helper(&mut self, name: &str, arguments: &str, span: Span) {
        let is_neighbour = self.reader.neighbours.iter().any(|neighbour| neighbour.replace('-', "_") == name);
        let Some(meant) = helper::meant_by(name).filter(|_| !is_neighbour) else {
            return neighbours::warn_of_brought(self.reader, name, arguments, span);
        };
        let error = Problem::error(Code::Book, span, format!("unknown directive `{name}`"));
        self.reader.problems.push(error.help(format!("did you mean `{meant}`?")));
        self.reader.gap.get_or_insert(span);
    }

    /// Only the marks of quotes and list items may come before it.
    fn stands_alone(&self, bytes: Range<usize>) -> bool {
        let in_line = |character: char| character != '\n' && is_margin(character);
        let is_mark =
            |character: char| in_line(character) || character.is_ascii_digit() || "-+*.):".contains(character);
        let before = self.text[..bytes.start].trim_end_matches(is_mark).chars().next_back();
        let after = self.text[bytes.end..].trim_start_matches(in_line).chars().next();
        [before, after].iter().all(|next| matches!(next, None | Some('\n')))
            && !self.text[bytes].contains(['\n', '`', '['])
    }

    fn warn_of_stray_fences(&mut self) {
        for line in self.text.lines().filter(|line| after_fence(line).is_some_and(attributes::names_beluga)) {
            let bytes = bytes_of(line.trim_matches(is_margin), self.text);
            if matches!(self.region_at(bytes.start), None | Some(Region::Inline)) {
                let message = "Markdown does not take this line as a fence, so the code after it is not checked";
                let warning = Problem::warning(Code::Book, self.markdown.part(bytes), message);
                self.reader
                    .problems
                    .push(warning.help("put a blank line before it, and indent it like the text around it"));
            }
        }
    }

    fn region_at(&self, byte: usize) -> Option<Region> {
        let (bytes, region) = self.regions.get(self.regions.partition_point(|(bytes, _)| bytes.end <= byte))?;
        bytes.contains(&byte).then_some(*region)
    }

    fn first_line(&self, bytes: Range<usize>) -> Span {
        let line = self.text[bytes].lines().next().unwrap_or_default();
        self.markdown.part(bytes_of(line.trim(), self.text))
    }
}

/// mdBook's options, less smart punctuation, which moves no boundary. Its own constructor can take neither
/// mathematics nor a callback for references.
fn options(dialect: Dialect) -> Options {
    let mut options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_HEADING_ATTRIBUTES
        | Options::ENABLE_GFM;
    options.set(Options::ENABLE_DEFINITION_LIST, dialect.definition_lists);
    options.set(Options::ENABLE_MATH, dialect.math);
    options
}

/// Makes a link of a label that has no definition and is one word of code. Its destination is that word.
fn reference(link: BrokenLink<'_>) -> Option<(CowStr<'_>, CowStr<'_>)> {
    let name = link.reference.strip_prefix('`')?.strip_suffix('`')?.trim();
    let is_name =
        !name.is_empty() && !name.contains(|character: char| character.is_whitespace() || "`[]".contains(character));
    is_name.then(|| (name.to_owned().into(), "".into()))
}
