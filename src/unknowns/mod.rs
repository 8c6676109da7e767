//! Work on the kernel's unknowns that need not be trusted: the kernel checks whatever comes of it.

mod copy_out;

pub(crate) use copy_out::CopyOut;
