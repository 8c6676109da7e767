//! The language server, driven over the protocol.

mod client;
mod completion;
mod diagnostics;
mod folder;
mod hover;
mod navigation;
mod protocol;
mod random;
