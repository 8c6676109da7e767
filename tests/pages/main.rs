//! The built site: its files, and its behaviour in a browser.

mod accessibility;
mod behaviour;
mod browser;
mod continuity;
mod files;
mod large;
mod live;
mod neighbours;
mod site;
mod typeset;
mod wrapping;
