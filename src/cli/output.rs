//! Where output goes, and whether it is coloured.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::{Child, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::ValueEnum;

use super::Result;
use crate::analysis::Absent;
use crate::platform::shell;
use crate::repo::command;
pub use crate::report::words::harmless;
use crate::report::{Format, notes};

/// The formats of the commands that have no page to show.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum PlainFormat {
    Text,
    Markdown,
    Json,
}

impl From<PlainFormat> for Format {
    fn from(format: PlainFormat) -> Format {
        match format {
            PlainFormat::Text => Format::Text,
            PlainFormat::Markdown => Format::Markdown,
            PlainFormat::Json => Format::Json,
        }
    }
}

#[derive(clap::Args, Default)]
pub struct Color {
    /// When to use colour; alone it means always
    #[arg(long, value_name = "WHEN")]
    color: Option<When>,
    /// The same as --color=never
    #[arg(long, conflicts_with = "color")]
    no_color: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum When {
    Auto,
    Always,
    Never,
}

impl Color {
    /// The option decides, else `NO_COLOR`, else git's `color.diff` or `color.ui`.
    pub fn enabled(&self) -> bool {
        let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let when = match self.color {
            _ if self.no_color => When::Never,
            Some(when) => when,
            None if set("NO_COLOR") => When::Never,
            None => configured_color(),
        };
        let is_seen = || {
            (set("GIT_PAGER_IN_USE") || io::stdout().is_terminal())
                && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        };
        when == When::Always || when == When::Auto && !set("NO_COLOR") && is_seen()
    }
}

fn configured_color() -> When {
    let said = command::git(None, &["config", "--get-regexp", r"^color\.(diff|ui)$"]);
    let said = command::line(said.unwrap_or_default()).to_ascii_lowercase();
    let last = |key| said.lines().rev().find_map(|line| line.strip_prefix(key));
    match last("color.diff ").or(last("color.ui ")) {
        Some("always") => When::Always,
        Some("never" | "false" | "off" | "no" | "0") => When::Never,
        _ => When::Auto,
    }
}

/// As in git, `--color` alone means `always`, and does not take a revision after it for its value.
pub fn complete_color(args: &mut [OsString]) {
    for at in 0..args.iter().position(|arg| arg == "--").unwrap_or(args.len()) {
        let next = args.get(at + 1).and_then(|next| next.to_str());
        if args[at] == "--color" && next.is_none_or(|next| When::from_str(next, false).is_err()) {
            args[at] = "--color=always".into();
        }
    }
}

/// The columns of the terminal that output ends up on, through git's pager too.
pub fn width() -> Option<usize> {
    let paged = std::env::var_os("GIT_PAGER_IN_USE").and_then(|_| std::env::var("COLUMNS").ok());
    let own = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    paged.and_then(|columns| columns.parse().ok()).or_else(own)
}

/// Writes to standard output. A reader that leaves early ends the writing but is no error, so
/// the command keeps the exit status that it would have had.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    send(io::stdout(), write)
}

fn send(to: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, to);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Like [`print`], but on a terminal through the pager that git would use.
pub fn page(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let Some(mut pager) = io::stdout().is_terminal().then(start_pager).flatten() else {
        return print(write);
    };
    let input = pager.stdin.take().expect("it was started with a pipe");
    // Ctrl-C is for the pager while it runs. If we died of it, the shell would take the terminal.
    let closed = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, closed.clone())?;
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let _ = pager.wait();
            closed.store(true, Ordering::SeqCst);
        });
        send(input, write)
    })
}

fn start_pager() -> Option<Child> {
    let pager = command::line(command::git(None, &["var", "GIT_PAGER"]).ok()?);
    if pager.is_empty() || pager == "cat" {
        return None;
    }
    let gits_shell = || command::git(None, &["var", "GIT_SHELL_PATH"]).ok().map(command::line);
    let mut command = shell::command(&pager, gits_shell);
    for (name, default) in [("LESS", "FRX"), ("LV", "-c")] {
        command.env(name, std::env::var_os(name).unwrap_or(default.into()));
    }
    command.stdin(Stdio::piped()).spawn().ok()
}

/// Writes a message to standard error.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", harmless(&message.to_string()));
}

/// A mistyped path in the config would leave an ontology unwatched without a word.
pub fn warn_of(absent: &[Absent]) {
    absent.iter().for_each(|path| tell(format_args!("warning: {}", notes::absent(path))));
}
