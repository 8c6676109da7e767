//! The declared names that a guess may use.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::site::distinct;
use crate::elaborate::Checker;
use crate::facts::{DeclarationId, NameKind};
use crate::syntax::Kind;

/// How many of the latest declarations of a kind are tried.
const MAX_RECENT: usize = 8;
const MAX_SIBLINGS: usize = 24;

#[derive(Default)]
pub(super) struct Vocabulary {
    /// For each declared name of the text, its kind and the other members of its family.
    used: FxHashMap<String, (NameKind, Vec<String>)>,
    /// The latest first, and before all those that the text itself declares.
    functions: Vec<String>,
    /// Those of the families that the text uses, and then the latest.
    constants: Vec<String>,
    constructors: Vec<String>,
    pub schemas: Vec<String>,
    /// LF families and computation types; those that the text uses come first.
    pub families: Vec<String>,
    /// The only members of their families, such as `refl`.
    pub sole_members: Vec<(NameKind, String)>,
}

impl Vocabulary {
    pub fn new(checker: &Checker<'_>, code: &Code<'_>) -> Self {
        let declared: Vec<_> = checker.usable_names().collect();
        let mut members: FxHashMap<DeclarationId, Vec<(NameKind, &str)>> = FxHashMap::default();
        for &(_, declaration) in &declared {
            if let Some(family) = declaration.family {
                members.entry(family).or_default().push((declaration.kind, &declaration.name));
            }
        }
        let recent = |kind| {
            let all = declared.iter().rev().filter(move |(_, declaration)| declaration.kind == kind);
            all.take(MAX_RECENT).map(|(_, declaration)| declaration.name.clone())
        };
        let mut vocabulary = Vocabulary { schemas: recent(NameKind::Schema).collect(), ..Vocabulary::default() };
        let by_name: FxHashMap<&str, _> = declared.iter().map(|&(_, it)| (it.name.as_str(), it)).collect();
        let own = declared_by(code);
        for &(kind, name) in &own {
            let siblings = own.iter().filter(|it| it.0 == kind).map(|it| it.1.to_owned()).take(MAX_SIBLINGS);
            vocabulary.used.insert(name.to_owned(), (kind, siblings.collect()));
            vocabulary.functions.extend((kind == NameKind::Function).then(|| name.to_owned()));
        }
        for name in (0..code.count()).map(|index| code.word(index)) {
            if let Some(declaration) = by_name.get(name).filter(|_| !vocabulary.used.contains_key(name)) {
                let family = declaration.family.and_then(|family| members.get(&family)).into_iter().flatten();
                let siblings = family.map(|&(_, sibling)| sibling.to_owned()).take(MAX_SIBLINGS);
                vocabulary.used.insert(name.to_owned(), (declaration.kind, siblings.collect()));
            }
        }
        vocabulary.functions.extend(recent(NameKind::Function));
        let members_of = |kind| {
            let used = (0..code.count()).filter_map(|index| vocabulary.used.get(code.word(index)));
            let siblings = used.filter(|it| it.0 == kind).flat_map(|it| it.1.iter().cloned());
            distinct(siblings.take(MAX_SIBLINGS * MAX_SIBLINGS).chain(recent(kind)))
        };
        let (constants, constructors) = (members_of(NameKind::LfConstant), members_of(NameKind::Constructor));
        (vocabulary.constants, vocabulary.constructors) = (constants, constructors);
        let is_family = |kind| matches!(kind, NameKind::LfFamily | NameKind::DataFamily | NameKind::Typedef);
        let used =
            (0..code.count()).map(|index| code.word(index)).filter(|name| vocabulary.kind(name).is_some_and(is_family));
        let latest = recent(NameKind::LfFamily).chain(recent(NameKind::DataFamily));
        vocabulary.families = distinct(used.map(str::to_owned).chain(latest));
        let sole = declared.iter().rev().filter_map(|(id, _)| match members.get(id)?[..] {
            [(kind, name)] => Some((kind, name.to_owned())),
            _ => None,
        });
        vocabulary.sole_members = sole.take(MAX_RECENT).collect();
        vocabulary
    }

    /// `None` for a name of the text that is not declared, and so is a variable.
    pub fn kind(&self, name: &str) -> Option<NameKind> {
        self.used.get(name).map(|&(kind, _)| kind)
    }

    pub fn is_function(&self, name: &str) -> bool {
        self.functions.iter().any(|function| function == name)
    }

    /// What can be applied to an argument, in LF or outside it.
    pub fn heads(&self, in_lf: bool) -> Vec<&str> {
        let lists = if in_lf { [&self.constants[..], &[]] } else { [&self.constructors[..], &self.functions] };
        lists.into_iter().flatten().map(String::as_str).collect()
    }

    /// What an author may have taken a declared name for.
    pub fn alternatives(&self, name: &str) -> &[String] {
        match self.used.get(name) {
            Some((NameKind::Function, _)) => &self.functions,
            Some((NameKind::Schema, _)) => &self.schemas,
            Some((_, siblings)) => siblings,
            None => &[],
        }
    }
}

/// The functions and the families that a text itself declares.
fn declared_by<'t>(code: &Code<'t>) -> Vec<(NameKind, &'t str)> {
    let declared = |index: usize| {
        let keyword = if code.kind_before(index) == Kind::And { code.kind(0) } else { code.kind_before(index) };
        let kind = match keyword {
            Kind::Rec | Kind::Proof => NameKind::Function,
            Kind::Lf => NameKind::LfFamily,
            Kind::Inductive | Kind::Stratified | Kind::Coinductive => NameKind::DataFamily,
            _ => return None,
        };
        (code.kind(index) == Kind::Name).then(|| (kind, code.word(index)))
    };
    (0..code.count()).filter_map(declared).collect()
}
