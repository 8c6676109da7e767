//! The language server, driven over the protocol.

mod actions;
mod client;
mod completion;
mod diagnostics;
mod folder;
mod hover;
mod navigation;
mod neovim;
mod protocol;
mod random;
