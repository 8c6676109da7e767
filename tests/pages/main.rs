//! The built site: its files, and its behaviour in a browser.

mod behaviour;
mod browser;
mod files;
mod site;
