//! The command line.

mod build;
mod check;
mod fix;
mod import;
mod init;
mod latex;
mod output;
mod tangle;

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use mdbook_preprocessor::book::Book;
use mdbook_preprocessor::{Preprocessor, PreprocessorContext};

use crate::engine::Options;
use crate::host::terminal::{self, say};
use crate::lsp;
use crate::preprocessor::Beluga;
use crate::project;
use crate::report::Report;

const EXAMPLES: &str = "\
Examples:
  mdbook-beluga init my-book                     Make a small working book
  mdbook-beluga build my-book                    Check it, and write its site to my-book/book
  mdbook-beluga check --strict sources.cfg       Require every declaration to be verified
  mdbook-beluga fix sources.cfg                  Mend old syntax and mechanical slips
  mdbook-beluga import proof.bel --out my-book   Turn a development into a book
  mdbook-beluga tangle my-book --out proofs      Write a book's code as plain Beluga

Exit status: 0 accepted, 1 rejected, 2 a wrong call or a path that cannot be read or written.";

/// Checks the Beluga proofs in an mdBook, and renders them highlighted, typed and cross-linked.
///
/// With no command, it is the preprocessor that mdBook runs for a book with `[preprocessor.beluga]` in its book.toml.
#[derive(Parser)]
#[command(name = "mdbook-beluga", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Check books, .md, .bel and .cfg files, or all of these under a folder
    #[command(
        after_help = "Examples:\n  mdbook-beluga check my-book\n  mdbook-beluga check --strict --json sources.cfg"
    )]
    Check {
        /// Make every unverified declaration an error, as in a book
        #[arg(long)]
        strict: bool,
        /// Print diagnostics to standard output, one JSON object a line
        #[arg(long)]
        json: bool,
        /// Also report the holes of partial and exercise blocks
        #[arg(long)]
        holes: bool,
        #[command(flatten)]
        allow: Allow,
        /// What to check; each path has a signature of its own
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Apply the mends that are certain, which also brings the syntax of Beluga 1.0 forward
    #[command(after_help = "Examples:\n  mdbook-beluga fix --dry-run sources.cfg\n  mdbook-beluga fix my-book")]
    Fix {
        /// Print a diff to standard output, and change nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        allow: Allow,
        /// What to mend, as for check
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Check a book and build it, with no mdBook installed
    #[command(after_help = "Example:\n  mdbook-beluga build my-book --dest-dir site")]
    Build {
        /// The folder that holds book.toml
        #[arg(default_value = ".")]
        book: PathBuf,
        /// Where to write the site, in place of the book's build-dir
        #[arg(short, long, value_name = "DIR")]
        dest_dir: Option<PathBuf>,
        /// Build in spite of errors, and show them in the pages
        #[arg(long)]
        draft: bool,
    },
    /// Write a book's checked code as plain Beluga: a .bel file a chapter, and book.cfg
    #[command(after_help = "Example:\n  mdbook-beluga tangle my-book --out proofs")]
    Tangle {
        /// The folder that holds book.toml
        book: PathBuf,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Write a book's rules, grammars and statements as a LaTeX package
    #[command(after_help = "Example:\n  mdbook-beluga latex my-book --out proofs.sty")]
    Latex {
        /// The folder that holds book.toml
        book: PathBuf,
        /// The package to write
        #[arg(long, value_name = "NAME.sty")]
        out: PathBuf,
    },
    /// Make a small working book, or add the preprocessor to an existing one
    #[command(after_help = "Example:\n  mdbook-beluga init my-book && mdbook serve my-book")]
    Init {
        /// The book's folder
        dir: PathBuf,
    },
    /// Turn a .bel or .cfg development into a book; documentation comments become the prose
    #[command(after_help = "Example:\n  mdbook-beluga import sources.cfg --out my-book")]
    Import {
        /// The development
        file: PathBuf,
        /// The folder of the new book
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        allow: Allow,
    },
    /// Serve an editor: the language server, on standard input and output
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Tell mdBook that the preprocessor runs for a renderer, as it does for all
    Supports {
        /// The renderer's name
        renderer: String,
    },
}

#[derive(Args)]
struct Allow {
    /// Make these errors warnings; the declarations stay unverified
    #[arg(long, value_name = "CHECK", value_delimiter = ',')]
    allow: Vec<Allowed>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Allowed {
    Coverage,
    Termination,
}

impl Allow {
    fn options(&self, strict: bool) -> Options {
        let allows = |check| self.allow.contains(&check);
        Options {
            strict,
            allow_coverage: allows(Allowed::Coverage),
            allow_termination: allows(Allowed::Termination),
            holes: false,
        }
    }
}

/// Why a command did not succeed.
#[derive(Debug)]
enum Stop {
    /// The reasons have been printed.
    Rejected,
    /// A wrong call, or a path that cannot be read or written.
    Trouble(String),
}

impl Stop {
    fn cannot(verb: &str, path: &Path, error: impl std::fmt::Display) -> Self {
        Stop::Trouble(format!("cannot {verb} `{}`: {error}", path.display()))
    }

    /// Prints why the input is rejected.
    fn rejected(report: Report) -> Self {
        terminal::print_diagnostics(&report);
        say(report.summary());
        Stop::Rejected
    }
}

/// All of the `mdbook-beluga` binary.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let outcome = match Arguments::parse().command {
        None => preprocess(),
        Some(Command::Supports { .. }) => Ok(()),
        Some(Command::Check { strict, json, holes, allow, paths }) => {
            check::run(&paths, Options { holes, ..allow.options(strict) }, json)
        }
        Some(Command::Fix { dry_run, allow, paths }) => fix::run(&paths, allow.options(false), dry_run),
        Some(Command::Build { book, dest_dir, draft }) => build::run(&book, dest_dir.as_deref(), draft),
        Some(Command::Tangle { book, out }) => tangle::run(&book, &out),
        Some(Command::Lsp { .. }) => serve(),
        Some(Command::Latex { book, out }) => latex::run(&book, &out),
        Some(Command::Init { dir }) => init::run(&dir),
        Some(Command::Import { file, out, allow }) => import::run(&file, &out, allow.options(false)),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Rejected) => ExitCode::from(1),
        Err(Stop::Trouble(message)) => {
            say(format!("error: {message}"));
            ExitCode::from(2)
        }
    }
}

/// The protocol asks for the status 1 if no `shutdown` came before the end.
fn serve() -> Result<(), Stop> {
    let is_orderly = lsp::serve().ok_or(Stop::Trouble("there is not enough memory to start the server".to_owned()))?;
    if is_orderly { Ok(()) } else { Err(Stop::Rejected) }
}

/// mdBook's protocol: a context and a book on standard input, the new book on standard output.
fn preprocess() -> Result<(), Stop> {
    if io::stdin().is_terminal() {
        return Err(Stop::Trouble(format!("no command was given\n\n{}", Arguments::command().render_help())));
    }
    let wrong_input = |error: &dyn std::fmt::Display| {
        Stop::Trouble(format!("standard input is not a book from mdBook 0.5: {error}\nFor the commands, try `--help`."))
    };
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input).map_err(|error| wrong_input(&error))?;
    let (context, book): (PreprocessorContext, Book) =
        serde_json::from_slice(&input).map_err(|error| wrong_input(&error))?;
    let book = Beluga.run(&context, book).map_err(|error| {
        say(error);
        Stop::Rejected
    })?;
    print(&serde_json::to_string(&book).map_err(|error| Stop::Trouble(error.to_string()))?)
}

/// A reader that has closed the pipe wants no more, which is no fault.
fn print(text: &str) -> Result<(), Stop> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Stop::Trouble(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn require_book(root: &Path) -> Result<(), Stop> {
    root.metadata().map_err(|error| Stop::cannot("read", root, error))?;
    if project::is_book(root) {
        return Ok(());
    }
    Err(Stop::Trouble(format!("`{}` is not a book: it holds no book.toml; `init` makes one", root.display())))
}
