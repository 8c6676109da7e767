//! How variables are written: `M1` is M₁, `$sigma` is σ, and a context `γ` is Γ.

use rustc_hash::FxHashMap;

use crate::facts::shape::{Assumption, Condition, Context, Shape, Sort};
use crate::notation::symbols::{greek_capital, greek_letter};

/// The name of the context that a rule of LF leaves unsaid.
pub(super) const AMBIENT: &str = "";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Letter {
    pub stem: String,
    /// ASCII digits.
    pub subscript: String,
    pub primes: usize,
}

impl Letter {
    pub(super) fn of(name: &str) -> Letter {
        let bare = name.trim_start_matches(['$', '#']);
        let is_digit = |character: char| character.is_ascii_digit();
        let stem = bare.trim_end_matches(|character| is_digit(character) || character == '\'');
        let (subscript, primes): (String, String) = bare[stem.len()..].chars().partition(|it| is_digit(*it));
        let stem = stem.strip_suffix('_').filter(|_| !subscript.is_empty()).unwrap_or(stem);
        if stem.is_empty() || stem.ends_with('.') {
            return Letter::verbatim(bare);
        }
        Letter { stem: greek_letter(stem).map_or(stem.to_owned(), String::from), subscript, primes: primes.len() }
    }

    fn verbatim(name: &str) -> Letter {
        Letter { stem: name.to_owned(), ..Letter::default() }
    }

    /// Contexts are capitals on paper, and `g` and `h` are Beluga's spellings of Γ and Δ.
    fn as_context(&self) -> Option<Letter> {
        let capital = match self.stem.parse().ok()? {
            'g' => 'Γ',
            'h' => 'Δ',
            letter => greek_capital(letter)?,
        };
        Some(Letter { stem: capital.into(), ..self.clone() })
    }
}

/// A letter for each variable of one statement. Different variables never get the same.
pub(super) struct Lettering {
    letters: FxHashMap<String, Letter>,
}

impl Lettering {
    pub fn new(shape: &Shape) -> Self {
        let (mut contexts, mut others) = (Vec::new(), Vec::new());
        shape.walk(&mut |part| gather(part, &mut contexts, &mut others));
        let mut lettering = Lettering { letters: FxHashMap::default() };
        others.retain(|name| !name.is_empty());
        // A name that is written as it is spelt has the first claim to that spelling.
        others.sort_by_key(|name| Letter::of(name) != Letter::verbatim(name));
        for name in others {
            lettering.give(name, [Letter::of(name)]);
        }
        for name in contexts {
            lettering.give(name, Letter::of(name).as_context().into_iter().chain([Letter::of(name)]));
        }
        let primed = (1..).map(|primes| Letter { primes, ..Letter::of("Γ") });
        lettering.give(AMBIENT, ["Γ", "Δ", "Ψ"].map(Letter::of).into_iter().chain(primed));
        lettering
    }

    fn give(&mut self, name: &str, wishes: impl IntoIterator<Item = Letter>) {
        if !self.letters.contains_key(name) {
            let spelt = (0..).map(|primes| Letter { primes, ..Letter::verbatim(name) });
            let free = wishes.into_iter().chain(spelt).find(|wish| !self.letters.values().any(|taken| taken == wish));
            self.letters.insert(name.to_owned(), free.unwrap_or_default());
        }
    }

    pub fn letter(&self, name: &str) -> Letter {
        self.letters.get(name).cloned().unwrap_or_else(|| Letter::of(name))
    }
}

/// The variables that one node binds or mentions.
fn gather<'s>(shape: &'s Shape, contexts: &mut Vec<&'s str>, others: &mut Vec<&'s str>) {
    let names = |entries: &'s [Assumption]| entries.iter().map(|entry| entry.name.as_str());
    match shape {
        Shape::Bound(name, _) | Shape::Lambda(name, _) => others.push(name),
        Shape::Meta(name, substitution) => {
            others.push(name);
            others.extend(substitution.entries.iter().map(|(variable, _)| variable.as_str()));
        }
        Shape::Context(Context { variable, entries }) | Shape::Boxed(Context { variable, entries }, _) => {
            contexts.extend(variable.as_deref());
            others.extend(names(entries));
        }
        Shape::Assuming(entries, _) | Shape::Block(entries) => others.extend(names(entries)),
        Shape::Schema(elements) => others.extend(elements.iter().flat_map(|fields| names(fields))),
        Shape::Statement(conditions, _) => {
            for condition in conditions {
                match condition {
                    Condition::Variable(variable) if variable.sort == Sort::Context => contexts.push(&variable.name),
                    Condition::Variable(variable) => others.push(&variable.name),
                    Condition::Premise(_) => {}
                }
            }
        }
        _ => {}
    }
}
