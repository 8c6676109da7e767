//! The sizes of the nodes that a check allocates by the million.
#![cfg(target_pointer_width = "64")]

use crate::kernel::*;

#[test]
fn nodes_keep_their_sizes() {
    assert_eq!(size_of::<TermNode>(), 56);
    assert_eq!(size_of::<Head>(), 32);
    assert_eq!(size_of::<Subst>(), 16);
    assert_eq!(size_of::<Extension>(), 32);
    assert_eq!(size_of::<TypeNode>(), 56);
    assert_eq!(size_of::<Context>(), 16);
    assert_eq!(size_of::<Object>(), 24);
    assert_eq!(size_of::<MetaType>(), 40);
    assert_eq!(size_of::<CompKind>(), 40);
    assert_eq!(size_of::<Expr>(), 48);
}
