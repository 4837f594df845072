//! `git owl man` and `git owl completions`, both made from the definition of the command line.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Cli, Exit, Result, output};
use crate::platform::files::{self, Before};

#[derive(clap::Args)]
pub struct ManArgs {
    /// Put it where `man` finds it, beside this program, so that `git owl --help` works
    #[arg(long)]
    install: bool,
}

#[derive(clap::Args)]
pub struct CompletionsArgs {
    /// The shell to complete in
    shell: Shell,
}

const CLOSING: &str = "\
.SH EXIT STATUS
0 when done. 1 when \\fBcheck\\fR blocks, a merge has a conflict, \\fBdoctor\\fR finds a fault,
\\fBforget\\fR refuses, \\fBextract \\-\\-safe\\fR cannot prove safety, or \\fBdiff \\-\\-exit\\-code\\fR cannot show that the
meaning is the same. 2 after an error.
.SH FILES
.TP
\\&.git\\-owl.yml
The ontologies, their signatures and the rules of the gate.
.TP
catalog\\-v001.xml
Where the files of imports are. The network is never used.
.SH SEE ALSO
\\fBgit\\-diff\\fR(1), \\fBgitattributes\\fR(5)
";

/// Git's completion for bash calls `_git_owl` for `git owl`, with both as separate words.
const BASH_THROUGH_GIT: &str = r#"
_git_owl() {
    local at=${__git_cmd_idx:-1}
    local COMP_CWORD=$((COMP_CWORD - at)) COMP_WORDS=(git-owl "${COMP_WORDS[@]:at+1}")
    FUNCTION git-owl "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD-1]}"
}
"#;

/// One page for all commands, since `git owl --help` opens only this one.
fn page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (mut page, man) = (Vec::new(), Man::new(cli.clone()));
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    page.extend(b".SH COMMANDS\n");
    for command in cli.get_subcommands() {
        let (mut part, man) = (Vec::new(), Man::new(command.clone()));
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page.extend(format!(".SS {}\n", command.get_name()).bytes());
        for line in part.split_inclusive(|&byte| byte == b'\n') {
            page.extend(if line.starts_with(b".SH ") { b".PP\n" } else { line });
        }
    }
    page.extend(CLOSING.bytes());
    Ok(page)
}

/// For each folder `bin` on the path, `man` looks in `share/man` beside it. Says what it did, if
/// the page was not there already.
pub fn install() -> Result<Option<String>> {
    let program = std::env::current_exe()?;
    let prefix =
        program.parent().filter(|folder| folder.ends_with("bin")).and_then(|bin| bin.parent());
    let folder = prefix
        .ok_or("git-owl is not in a folder named bin; save the output of `git owl man` instead")?
        .join("share/man/man1");
    let (file, page) = (folder.join("git-owl.1"), page()?);
    if std::fs::read(&file).is_ok_and(|present| present == page) {
        return Ok(None);
    }
    let written = std::fs::create_dir_all(&folder)
        .and_then(|()| files::replace(&file, Before::Anything, &page));
    written.map_err(|error| format!("{}: {error}", file.display()))?;
    Ok(Some(format!("Wrote {}, for `git owl --help`.", file.display())))
}

pub fn man(args: ManArgs) -> Result<Exit> {
    if args.install {
        let done = install()?.unwrap_or_else(|| "The manual is up to date.".into());
        output::print(|out| writeln!(out, "{done}"))?;
    } else {
        output::print(|out| out.write_all(&page()?))?;
    }
    Ok(Exit::Done)
}

pub fn completions(args: CompletionsArgs) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "git-owl", &mut script);
    let mut script = String::from_utf8(script)?;
    if args.shell == Shell::Bash {
        // clap_complete spells the dash in our name in two ways, and its own cases then never match.
        script = script.replace("git__subcmd__owl", "git__owl");
        let function = script.split_once("()").map_or("", |(name, _)| name.trim());
        script += &BASH_THROUGH_GIT.replace("FUNCTION", function);
    }
    output::print(|out| out.write_all(script.as_bytes()))?;
    Ok(Exit::Done)
}
