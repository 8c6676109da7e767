//! The variables of patterns, which only reconstruction and messages ask for.

use crate::kernel::*;

pub(crate) fn walk_patterns<'a>(walk: &mut Walk<'a, '_>, patterns: &[Pattern<'a>]) {
    for pattern in patterns {
        match *pattern {
            Pattern::Variable(_) => {}
            Pattern::Object(object) => walk.object(object),
            Pattern::Constructor(_, parts) | Pattern::Tuple(parts) | Pattern::Observe(_, parts) => {
                walk_patterns(walk, parts)
            }
        }
    }
}
