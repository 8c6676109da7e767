//! Which variable of a goal to split, so that a branch may come to match it.

use crate::kernel::*;

/// Later equations come first: a derivation stands after its indices, and splitting it decides them.
pub(super) fn needs_of(store: &Store<'_>) -> Few<Need> {
    let (mut needs, mut strengthenings, mut guesses) = (Few::new(), Few::new(), Few::new());
    let of_goal = |meta| match meta {
        Meta::Free(id) if !store.slot(id).is_unknown() => Some(id),
        _ => None,
    };
    for stuck in store.postponed.iter().rev() {
        match stuck.equation {
            Equation::Contexts(left, right) => {
                if let (Context::Variable(meta), Context::Empty | Context::Extend(_))
                | (Context::Empty | Context::Extend(_), Context::Variable(meta)) = (left, right)
                {
                    needs.extend(of_goal(meta).map(|id| Need::new(Target::Meta(id), None)));
                }
            }
            Equation::Substs(..) => {}
            Equation::Terms(left, right) => {
                for (side, other) in [(right, left), (left, right)] {
                    let mut strengthen = |id| {
                        if of_goal(Meta::Free(id)).is_some() {
                            strengthenings.push(Need::new(Target::Strengthen(id), None));
                        }
                    };
                    store.walk(&mut strengthen).term(side);
                    let (TermKind::Root(head, _), TermKind::Root(rival, _)) = (side.kind, other.kind) else { continue };
                    let (Base::Meta(meta, _) | Base::Entry(&SubstClosure { meta, .. })) = head.base else {
                        continue;
                    };
                    let Some(id) = of_goal(meta) else { continue };
                    let constructor = match rival.base {
                        Base::Constant(constant) => Some(constant),
                        _ if store.is_variable_head(rival) => None,
                        _ => {
                            guesses.push(Need { is_guess: true, ..Need::new(Target::Meta(id), None) });
                            continue;
                        }
                    };
                    if constructor.is_none() || !store.occurs(id, Object::Term(other)) {
                        needs.push(Need::new(Target::Meta(id), constructor));
                    }
                }
            }
        }
    }
    needs.extend(strengthenings.into_iter().chain(guesses));
    needs
}

/// Terms and parameters, but not of a family that has a constant without arguments or indices.
pub(super) fn may_be_empty(signature: &Signature<'_>, ty: MetaType<'_>) -> bool {
    let is_atom =
        |&constant: &Global| signature.classifier(constant).is_some_and(|ty| matches!(ty.kind, TypeKind::Atom(..)));
    match ty {
        MetaType::Term(_, &TypeNode { kind: TypeKind::Atom(family, []), .. }) => {
            !signature.family(family).is_some_and(|family| family.constants.iter().any(is_atom))
        }
        MetaType::Term(..) | MetaType::Parameter(..) => true,
        MetaType::Context(_) | MetaType::Subst { .. } => false,
    }
}
