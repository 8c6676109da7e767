//! The last touches to printed texts, which need the whole book: its spelling, and which names it uses twice.

use rustc_hash::FxHashMap;

use super::{Declaration, Derivation, Facts, Hypothesis, Progress, Rule, Text};
use crate::source::{Replacement, Spelling, replace_all};

/// How a variable or a declaration is shown once a later one has taken its name. `earlier` others had it before.
pub(crate) fn hidden_name(name: &str, earlier: usize) -> String {
    if earlier == 0 { format!("{name}°") } else { format!("{name}°{}", earlier + 1) }
}

impl Facts {
    pub fn respell(&mut self, spelling: Spelling) {
        let respell = &mut |text: &mut Text| text.replace(&spelling.replacements(&text.plain));
        for declaration in &mut self.declarations {
            respell(&mut declaration.statement);
            each(&mut declaration.implicit, respell);
            if let Some(rule) = &mut declaration.rule {
                rule.visit(respell);
            }
        }
        for occurrence in &mut self.occurrences {
            occurrence.ty.iter_mut().for_each(&mut *respell);
            each(&mut occurrence.instances, respell);
        }
        for state in &mut self.states {
            for hypotheses in [&mut state.metas, &mut state.values, &mut state.learned] {
                each(hypotheses, respell);
            }
            respell(&mut state.goal);
        }
        for call in &mut self.recursive_calls {
            if let Progress::Smaller { argument, than } = &mut call.progress {
                respell(argument);
                respell(than);
            }
        }
        for evaluation in &mut self.evaluations {
            respell(&mut evaluation.value);
            if let Some(derivation) = &mut evaluation.derivation {
                derivation.visit(respell);
            }
        }
    }

    /// A statement is read far from its place, so a name that several declarations have says which one it means: by its
    /// modules, and by a mark if a later one has the same modules too.
    pub fn tell_namesakes_apart(&mut self) {
        let names = distinct_names(&self.declarations);
        let qualify = &mut |text: &mut Text| {
            let meant = text.mentions.iter().filter_map(|it| Some((&it.bytes, names.get(&it.declaration?.0)?)));
            let new: Vec<_> =
                meant.map(|(bytes, name)| (bytes.start as usize..bytes.end as usize, name.as_str())).collect();
            text.replace(&new);
        };
        for declaration in &mut self.declarations {
            qualify(&mut declaration.statement);
            each(&mut declaration.implicit, qualify);
            if let Some(rule) = &mut declaration.rule {
                rule.visit(qualify);
            }
        }
    }
}

/// By id, for the declarations that share their name with one that stays.
fn distinct_names(declarations: &[Declaration]) -> FxHashMap<u32, String> {
    let mut namesakes: FxHashMap<&str, Vec<(u32, &[String])>> = FxHashMap::default();
    for (id, declaration) in (0..).zip(declarations).filter(|(_, declaration)| !declaration.forgotten) {
        namesakes.entry(&declaration.name).or_default().push((id, &declaration.modules));
    }
    let mut names = FxHashMap::default();
    for (name, mut all) in namesakes.into_iter().filter(|(_, all)| all.len() > 1) {
        all.sort_by_key(|&(id, modules)| (modules, id));
        for same in all.chunk_by(|one, other| one.1 == other.1) {
            let qualified: String = same[0].1.iter().flat_map(|module| [module, "."]).chain([name]).collect();
            for (earlier, &(id, _)) in same.iter().enumerate() {
                names.insert(
                    id,
                    if earlier + 1 < same.len() { hidden_name(&qualified, earlier) } else { qualified.clone() },
                );
            }
        }
    }
    names
}

impl Text {
    fn replace(&mut self, replacements: &[Replacement<'_>]) {
        let offsets = self.mentions.iter_mut().flat_map(|mention| [&mut mention.bytes.start, &mut mention.bytes.end]);
        replace_all(&mut self.plain, replacements, offsets);
    }
}

fn each(hypotheses: &mut [Hypothesis], change: &mut impl FnMut(&mut Text)) {
    hypotheses.iter_mut().for_each(|hypothesis| change(&mut hypothesis.text));
}

impl Rule {
    fn visit(&mut self, change: &mut impl FnMut(&mut Text)) {
        each(&mut self.parameters, change);
        self.premises.iter_mut().for_each(|premise| premise.visit(change));
        change(&mut self.conclusion);
    }
}

impl Derivation {
    fn visit(&mut self, change: &mut impl FnMut(&mut Text)) {
        each(&mut self.assumptions, change);
        self.premises.iter_mut().for_each(|premise| premise.visit(change));
        change(&mut self.conclusion);
    }
}
