//! Comments, keywords and other classes that spelling alone decides, found by syntect.

use std::ops::Range;

use rustc_hash::FxHashMap;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

const GRAMMAR: &str = include_str!("assets/beluga.sublime-syntax");

/// The first atom of a scope of the grammar, and the class that shows it.
const CLASSES: [(&str, &str); 4] = [("comment", "b-r"), ("keyword", "b-k"), ("markup", "b-h"), ("constant", "b-n")];

pub(super) type Token = (Range<usize>, &'static str);

/// Compiling its patterns takes as long as checking a small book, so the two are done side by side.
pub(crate) struct Grammar {
    syntaxes: SyntaxSet,
    classes: [(Scope, &'static str); 4],
}

/// It is given the stretches between the names that the checker knows. Few of these differ, so it remembers each.
pub(super) struct Highlighter<'t> {
    grammar: &'t Grammar,
    known: FxHashMap<&'t str, Vec<Token>>,
}

impl<'t> Highlighter<'t> {
    pub fn new(grammar: &'t Grammar) -> Self {
        Highlighter { grammar, known: FxHashMap::default() }
    }

    /// The classified tokens of a text that starts outside any comment, in order.
    pub fn tokens(&mut self, text: &'t str) -> &[Token] {
        if text.bytes().all(|byte| b" \t\n.,:;|\\()[]{}<>=".contains(&byte)) {
            return &[];
        }
        self.known.entry(text).or_insert_with(|| self.grammar.scan(text))
    }
}

impl Grammar {
    pub fn load() -> Self {
        let mut syntaxes = SyntaxSetBuilder::new();
        syntaxes.add(SyntaxDefinition::load_from_str(GRAMMAR, true, None).expect("the grammar is well formed"));
        let classes = CLASSES.map(|(atom, class)| (Scope::new(atom).expect("one atom is a scope"), class));
        let grammar = Grammar { syntaxes: syntaxes.build(), classes };
        // syntect compiles a pattern when it first tries it.
        grammar.scan("rec");
        grammar
    }

    fn scan(&self, text: &str) -> Vec<Token> {
        let mut parser = ParseState::new(&self.syntaxes.syntaxes()[0]);
        let mut scopes = ScopeStack::new();
        let mut tokens = Vec::new();
        let mut open: Option<(usize, &'static str)> = None;
        let mut line_start = 0;
        for line in text.split_inclusive('\n') {
            // A line that the grammar gives up on stays uncoloured.
            for (at, change) in parser.parse_line(line, &self.syntaxes).unwrap_or_default() {
                let class = scopes.apply(&change).ok().and_then(|()| self.class(&scopes));
                if class != open.map(|(_, class)| class) {
                    let at = line_start + at;
                    tokens.extend(open.map(|(start, class)| (start..at, class)));
                    open = class.map(|class| (at, class));
                }
            }
            line_start += line.len();
        }
        tokens.extend(open.map(|(start, class)| (start..text.len(), class)));
        tokens
    }

    fn class(&self, scopes: &ScopeStack) -> Option<&'static str> {
        let innermost = *scopes.as_slice().last()?;
        self.classes.iter().find(|(scope, _)| scope.is_prefix_of(innermost)).map(|(_, class)| *class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classified(text: &str) -> Vec<(&str, &'static str)> {
        Highlighter::new(&Grammar::load())
            .tokens(text)
            .iter()
            .map(|(bytes, class)| (&text[bytes.clone()], *class))
            .collect()
    }

    #[test]
    fn a_keyword_is_a_whole_name() {
        assert_eq!(classified("rec rec' a-in in⊢ x1 2"), [("rec", "b-k"), ("in", "b-k"), ("2", "b-n")]);
        assert_eq!(classified("--infix --x1 ?goal a?"), [("--infix", "b-k"), ("?goal", "b-h")]);
    }

    #[test]
    fn comments_nest_and_hide_keywords() {
        let text = "%{ a %{ let }%\n in }% of % fn\n%{{ }% }}% fn";
        let comments = ["%{ a %{ let }%\n in }%", "% fn", "%{{ }% }}%"].map(|comment| (comment, "b-r"));
        assert_eq!(classified(text), [comments[0], ("of", "b-k"), comments[1], comments[2], ("fn", "b-k")]);
    }
}
