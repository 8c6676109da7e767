//! Takes files and books through the steps.

pub(crate) mod checked;
