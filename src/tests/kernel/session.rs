//! Feeds text to a strict checker.

use std::path::Path;

use bumpalo::Bump;

use crate::diagnostic::Problem;
use crate::elaborate::{Checker, Claims, Policy, Snapshot};
use crate::facts::Detail;
use crate::kernel::*;
use crate::syntax::{parse, tree};
use crate::workers::Workers;

const STRICT: Policy = Policy {
    strict: true,
    allow_coverage: false,
    allow_termination: false,
    typesets: false,
    show_values: false,
    note_fingerprints: false,
};

pub struct Session<'s> {
    arena: &'s Bump,
    pub checker: Checker<'s>,
}

/// An entry of a text, and the session as it stands before it. A span is a range of the text.
pub type Visitor<'s, 'v> = dyn FnMut(&mut Session<'s>, &'s str, &'s tree::Entry<'s>) + 'v;

impl<'s> Session<'s> {
    pub fn new(arena: &'s Bump, text: &str) -> Self {
        // An arena does not drop what it holds, so this one leaks; it lasts for one test.
        let arenas = &*arena.alloc(typed_arena::Arena::new());
        let checker = Checker::new(Snapshot::default(), Detail::Verdicts, arenas, Workers::default());
        let mut session = Session { arena, checker };
        session.load(text, &mut |_, _, _| {});
        session
    }

    /// Checks a text that must be verified, and shows `visit` each entry that is not a module.
    pub fn load(&mut self, text: &str, visit: &mut Visitor<'s, '_>) {
        let text = &*self.arena.alloc_str(text);
        let (file, problems) = parse(self.arena, text, 0);
        assert!(problems.is_empty(), "{problems:#?}");
        self.checker.begin_file(file.pragmas);
        self.load_entries(text, file.entries, visit);
        self.checker.end_file();
    }

    fn load_entries(&mut self, text: &'s str, entries: &'s [tree::Entry<'s>], visit: &mut Visitor<'s, '_>) {
        for (position, entry) in entries.iter().enumerate() {
            if let tree::EntryKind::Module { name, entries } = entry.kind {
                self.checker.begin_module(name);
                self.load_entries(text, entries, visit);
                self.checker.end_module(name, entry.span);
            } else {
                visit(self, text, entry);
                self.checker.check(entry, &entries[position + 1..], STRICT);
            }
            let problems = self.checker.take_problems();
            assert!(problems.is_empty(), "{}\n{problems:#?}", slice(text, entry.span));
        }
    }

    /// Checks a text and forgets it. Returns its problems, and the functions that it declared.
    pub fn attempt(&mut self, text: &str) -> (Vec<Problem>, Vec<Function<'s>>) {
        let (file, mut problems) = parse(self.arena, self.arena.alloc_str(text), 0);
        let first = self.checker.symbols().len() as u32;
        self.checker.begin_scratch(file.pragmas);
        file.entries.iter().for_each(|entry| self.checker.check(entry, &[], STRICT));
        problems.extend(self.checker.take_problems());
        let signature = self.checker.signature();
        let function = |id| match *signature.get(id) {
            Declaration::Function { ty, body: Some(body) } => Some(Function { id, ty, body }),
            _ => None,
        };
        let functions = (first..self.checker.symbols().len() as u32).map(Global).filter_map(function).collect();
        self.checker.end_scratch(Claims::Dropped);
        (problems, functions)
    }

    /// The declarations so far, forgotten ones included.
    pub fn ids(&self) -> impl Iterator<Item = Global> + use<> {
        (0..self.checker.symbols().len() as u32).map(Global)
    }
}

#[derive(Clone, Copy)]
pub struct Function<'s> {
    pub id: Global,
    pub ty: CompType<'s>,
    pub body: &'s Expr<'s>,
}

/// Hands a group of functions straight to the kernel, with no measure, so that it must find one. False if it refuses
/// a body as ill typed.
pub fn admit<'s>(signature: &mut Signature<'s>, group: &[Function<'s>]) -> bool {
    let mut scratch = Bump::new();
    for function in group {
        if matches!(signature.get(function.id), Declaration::Absent) {
            signature.declare_function(&scratch, function.id, function.ty).expect("a well-formed statement");
        }
    }
    let define = |f: &Function<'s>| Definition { id: f.id, body: Some(f.body), claim: Claim::Total(Vec::new()) };
    let checked = signature.check_functions(&mut scratch, group.iter().map(define).collect(), &mut ());
    signature.define_functions(&checked);
    (0..group.len()).all(|member| matches!(checked.report(member), Some(Ok(_))))
}

pub fn expression(kind: ExprKind<'_>) -> Expr<'_> {
    Expr { kind, origin: Origin::default() }
}

pub fn slice(text: &str, span: crate::source::Span) -> &str {
    &text[span.start as usize..span.end as usize]
}

/// The files of the book's proof, in order.
pub fn book() -> Vec<String> {
    let read =
        |name: &str| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs").join(name)).unwrap();
    read("book.cfg").lines().filter(|line| line.ends_with(".bel")).map(read).collect()
}
