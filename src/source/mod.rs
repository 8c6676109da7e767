//! Decoded text, and the map from checked text back to file and line.

mod span;

pub use span::Span;
