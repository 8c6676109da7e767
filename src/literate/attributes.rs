//! The info string of a fence.

use crate::diagnostic::Code;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    pub role: Role,
    pub hidden: bool,
    pub fold: bool,
    pub partial: bool,
    pub eval: bool,
    pub rules: bool,
}

/// What a block is to the signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// Checked and kept.
    #[default]
    Signature,
    /// Checked, then forgotten.
    Scratch,
    /// Required to be rejected, with this code if there is one.
    Fail(Option<Code>),
    /// Not checked.
    Ignore,
}
