//! Where output goes, and whether it is coloured.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::ValueEnum;

use super::Result;

#[derive(clap::Args, Default)]
pub struct Color {
    /// When to use colour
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
    pub fn enabled(&self) -> bool {
        let set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match self.color {
            _ if self.no_color => false,
            Some(When::Always) => true,
            Some(When::Never) => false,
            Some(When::Auto) | None => {
                !set("NO_COLOR")
                    && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
                    && (set("GIT_PAGER_IN_USE") || io::stdout().is_terminal())
            }
        }
    }
}

/// The columns of the terminal that output ends up on, through git's pager too.
pub fn width() -> Option<usize> {
    let paged = std::env::var_os("GIT_PAGER_IN_USE").and_then(|_| std::env::var("COLUMNS").ok());
    let own = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    paged.and_then(|columns| columns.parse().ok()).or_else(own)
}

/// As in git, `--color` alone means `always`, and does not take a revision after it for its value.
pub fn complete_color(args: &mut [OsString]) {
    for at in 0..args.len() {
        let next = args.get(at + 1).and_then(|next| next.to_str());
        if args[at] == "--color" && next.is_none_or(|next| When::from_str(next, false).is_err()) {
            args[at] = "--color=always".into();
        }
    }
}

/// Writes to standard output. A reader that leaves early ends the writing but is no error, so
/// the command keeps the exit status that it would have had.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Writes a message to standard error, without the control characters that a file may have put in.
pub fn tell(message: impl Display) {
    let text = message.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
    let _ = writeln!(io::stderr(), "{text}");
}
