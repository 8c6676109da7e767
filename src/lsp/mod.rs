//! The language server. It speaks the protocol, and leaves all that concerns Beluga to the engine.
//!
//! One thread reads messages, and one does all the work in their order. A check starts when no edit waits, and the
//! next edit cancels it.

mod diagnostics;
mod documents;
mod editing;
mod navigation;
mod project;
mod reading;
mod server;
#[cfg(test)]
mod tests;
mod transport;
mod uri;
mod workspace;

use std::io;
use std::sync::Arc;

use self::server::Server;
use crate::host::{self, Disk};

/// Serves standard input and output, and tells whether the client shut it down in order. `None` if there is no memory
/// to start.
pub(crate) fn serve() -> Option<bool> {
    let serve = || {
        let inbox = transport::listen(io::BufReader::new(io::stdin()));
        Server::new(Arc::new(Disk), io::stdout().lock()).run(&inbox)
    };
    Some(host::on_deep_stack(serve)?.unwrap_or(false))
}
