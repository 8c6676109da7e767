//! All the small closed objects and values of a type.
//!
//! An entry of a context costs one, and so does a head or a constructor that has arguments to choose. Each function
//! takes a budget, and pairs what it finds with the budget that is left.

use super::generate::{Generator, forced};
use super::session::expression;
use crate::kernel::*;

type Found<T> = Vec<(T, u32)>;

/// Continues each of `found` in every way.
fn then<S, T>(found: Found<S>, mut next: impl FnMut(S, u32) -> Found<T>) -> Found<T> {
    found.into_iter().flat_map(|(item, left)| next(item, left)).collect()
}

fn each<S, T>(found: Found<S>, change: impl Fn(S) -> T) -> Found<T> {
    found.into_iter().map(|(item, left)| (change(item), left)).collect()
}

fn pushed<T: Copy>(items: &[T], last: T) -> Vec<T> {
    [items, &[last]].concat()
}

/// All that the least budget finds which finds `enough`, or else the greatest one.
pub fn at_least<T>(enough: usize, greatest: u32, mut find: impl FnMut(u32) -> Found<T>) -> Vec<T> {
    let found = (0..greatest).map(&mut find).find(|found| found.len() >= enough);
    found.unwrap_or_else(|| find(greatest)).into_iter().map(|(item, _)| item).collect()
}

impl<'a> Generator<'a> {
    /// The ground instances of the first variables of the store, which have these types.
    pub fn all_instances(&mut self, types: &[MetaType<'a>], budget: u32) -> Found<Vec<Object<'a>>> {
        types.iter().fold(vec![(Vec::new(), budget)], |found, &ty| {
            then(found, |objects, left| {
                let ty = self.terms.for_free(&objects).meta_type(ty);
                each(self.all_objects(ty, left), |object| pushed(&objects, object))
            })
        })
    }

    /// The lists of all arguments for a function, each with the type of its result.
    pub fn all_arguments(&mut self, ty: CompType<'a>, budget: u32) -> Found<(Vec<Expr<'a>>, CompType<'a>)> {
        let terms = self.terms;
        let firsts = match *ty {
            CompKind::Pi(binder, body) => each(self.all_objects(binder.ty, budget), |object| {
                (expression(ExprKind::Box(object)), terms.for_bound(&[object]).comp_type(body))
            }),
            CompKind::Arrow(domain, rest) => each(self.all_values(domain, budget), |value| (value, rest)),
            _ => return vec![((Vec::new(), ty), budget)],
        };
        then(firsts, |(first, rest), left| {
            each(self.all_arguments(rest, left), |(others, result)| ([&[first], &others[..]].concat(), result))
        })
    }

    fn all_values(&mut self, ty: CompType<'a>, budget: u32) -> Found<Expr<'a>> {
        let (terms, signature) = (self.terms, self.store.signature);
        match *ty {
            CompKind::Box(ty) => each(self.all_objects(ty, budget), |object| expression(ExprKind::Box(object))),
            CompKind::Product(factors) => {
                let tuples = factors.iter().fold(vec![(Vec::new(), budget)], |found, factor| {
                    then(found, |items, left| each(self.all_values(factor, left), |item| pushed(&items, item)))
                });
                each(tuples, |items| expression(ExprKind::Tuple(terms.slice(&items))))
            }
            CompKind::Data(family, _) => {
                let mut values = Vec::new();
                for &id in signature.constructors(family).expect("an inductive family") {
                    let declared = signature.value_type(id).expect("a constructor");
                    let Some(left) = budget.checked_sub(u32::from(!matches!(declared, CompKind::Data(..)))) else {
                        continue;
                    };
                    let mut found = self.all_arguments(declared, left);
                    found.retain(|&((_, built), _)| self.store.holds(|store| store.unify_comp_types(built, ty)));
                    let head = terms.alloc(expression(ExprKind::Global(id)));
                    values.extend(each(found, |(arguments, _)| {
                        expression(ExprKind::Apply(head, terms.slice(&arguments)))
                    }));
                }
                values
            }
            _ => panic!("functions are not enumerated"),
        }
    }

    fn all_objects(&mut self, ty: MetaType<'a>, budget: u32) -> Found<Object<'a>> {
        match ty {
            MetaType::Context(schema) => {
                let elements = self.store.signature.schema(schema).expect("a schema");
                each(self.all_contexts(Context::Empty, elements, budget), Object::Context)
            }
            MetaType::Term(context, ty) => each(self.all_terms(context, ty, budget), Object::Term),
            MetaType::Parameter(context, ty) => each(self.all_variables(context, ty, budget), Object::Term),
            MetaType::Subst { range, domain, renaming } => {
                let types: Vec<_> = self.store.entries(domain).1.iter().rev().map(|entry| ("", entry.ty)).collect();
                each(self.all_substs(range, Subst::Empty, &types, renaming, budget), Object::Subst)
            }
        }
    }

    fn all_contexts(&mut self, prefix: Context<'a>, elements: &[Element<'a>], budget: u32) -> Found<Context<'a>> {
        let (terms, mut found) = (self.terms, vec![(prefix, budget)]);
        for element in elements.iter().filter(|_| budget > 0) {
            found.extend(then(
                self.all_substs(prefix, Subst::Empty, element.some, false, budget - 1),
                |subst, left| {
                    self.all_contexts(terms.declare(prefix, "x", terms.apply_type(element.ty, subst)), elements, left)
                },
            ));
        }
        found
    }

    /// `start`, extended by a term for each of `entries`.
    fn all_substs(
        &mut self,
        range: Context<'a>,
        start: Subst<'a>,
        entries: &[(&str, Type<'a>)],
        renaming: bool,
        budget: u32,
    ) -> Found<Subst<'a>> {
        let (terms, all) = (self.terms, if renaming { Self::all_variables } else { Self::all_terms });
        entries.iter().fold(vec![(start, budget)], |found, &(_, ty)| {
            then(found, |rest, left| {
                each(all(self, range, terms.apply_type(ty, rest), left), |last| terms.extend(rest, last))
            })
        })
    }

    fn all_variables(&mut self, context: Context<'a>, ty: Type<'a>, budget: u32) -> Found<Term<'a>> {
        let mut heads = self.bound_heads(context, ty.target());
        heads.retain(|&head| self.are_equal(self.head_type(context, head), ty));
        heads.into_iter().map(|head| (self.terms.root(head, &[]), budget)).collect()
    }

    fn all_terms(&mut self, context: Context<'a>, ty: Type<'a>, budget: u32) -> Found<Term<'a>> {
        let terms = self.terms;
        match ty.kind {
            TypeKind::Pi(_, domain, codomain) => {
                each(self.all_terms(terms.declare(context, "x", domain), codomain, budget), |body| {
                    terms.lambda("x", body)
                })
            }
            TypeKind::Block(fields) => each(self.all_substs(context, IDENTITY, fields, false, budget), |subst| {
                let fields: Vec<_> = (0..fields.len() as u32).rev().map(|index| terms.lookup(subst, index)).collect();
                terms.tuple(terms.slice(&fields))
            }),
            _ => then(
                self.rigid_heads(context, ty.target()).into_iter().map(|head| (head, budget)).collect(),
                |head, _| {
                    let head_type = self.head_type(context, head);
                    let forced = forced(head_type, ty);
                    let Some(left) = budget.checked_sub(u32::from(forced.iter().any(Option::is_none))) else {
                        return Vec::new();
                    };
                    let mut found = forced.iter().fold(vec![((Vec::new(), head_type), left)], |found, forced| {
                        then(found, |(spine, ty), left| {
                            let TypeKind::Pi(_, domain, codomain) = ty.kind else { unreachable!() };
                            let arguments =
                                forced.map_or_else(|| self.all_terms(context, domain, left), |it| vec![(it, left)]);
                            each(arguments, |it| {
                                (pushed(&spine, it), terms.apply_type(codomain, terms.extend(IDENTITY, it)))
                            })
                        })
                    });
                    found.retain(|&((_, result), _)| self.are_equal(result, ty));
                    each(found, |(spine, _)| terms.root(head, terms.slice(&spine)))
                },
            ),
        }
    }
}
