//! Which fields of a block to try for an element of a poorer schema.

use crate::kernel::*;

const MAX_CHOICES: usize = 256;

/// The first ways to choose fields of `ty` that have the families of the fields of `wanted`, in order.
pub(super) fn subsequences(ty: Type<'_>, wanted: Type<'_>) -> Vec<Vec<bool>> {
    let wanted: Vec<_> = wanted.fields().map(|(_, ty)| ty.target()).collect();
    let count = |choice: &[bool]| choice.iter().filter(|&&is_kept| is_kept).count();
    let mut choices = vec![Vec::new()];
    for (_, field) in ty.fields() {
        let options = |choice: &Vec<bool>| {
            let kept = (wanted.get(count(choice)) == Some(&field.target())).then(|| [&choice[..], &[true]].concat());
            kept.into_iter().chain([[&choice[..], &[false]].concat()])
        };
        choices = choices.iter().flat_map(options).take(MAX_CHOICES).collect();
    }
    choices.retain(|choice| count(choice) == wanted.len());
    choices
}
