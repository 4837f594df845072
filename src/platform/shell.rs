//! Commands for people to type, and commands that git's config gives as a line for a shell.

use std::process::Command;

use super::{HERE, System};

/// Words joined as the user's shell reads them.
pub fn line(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    Vec::from_iter(words.into_iter().map(|word| quoted(HERE, word.as_ref()))).join(" ")
}

/// Windows has cmd, PowerShell and Git Bash, and git does not say which called it. All three read
/// double quotes, but each expands something inside them. For such a word only the last two are
/// served.
fn quoted(system: System, word: &str) -> String {
    let marks = if system == System::Windows { "-_./:" } else { "-_./:=@+," };
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c)) {
        word.to_owned()
    } else if system == System::Windows
        && !word.contains(['"', '$', '`', '!', '%', '\\', '“', '”', '„'])
    {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// A command such as the pager, as git would start it. `gits_shell` gives the shell that git uses,
/// which on Windows is its own and may not be on the `PATH`.
pub fn command(line: &str, gits_shell: impl FnOnce() -> Option<String>) -> Command {
    // Without a shell in between, a program that is not installed fails to start and loses no input.
    if line.chars().all(|c| c.is_alphanumeric() || "/._-:".contains(c)) {
        return Command::new(line);
    }
    let mut command = Command::new(gits_shell().unwrap_or_else(|| "sh".into()));
    command.args(["-c", line]);
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_quoted_for_the_shells_of_each_system() {
        for (word, unix, windows) in [
            ("src/a.owl", "src/a.owl", "src/a.owl"),
            ("Crohn's disease", r"'Crohn'\''s disease'", "\"Crohn's disease\""),
            ("@a,b", "@a,b", "\"@a,b\""),
            ("$HOME", "'$HOME'", "'$HOME'"),
            ("", "''", "\"\""),
        ] {
            assert_eq!(
                [System::Unix, System::Windows].map(|own| quoted(own, word)),
                [unix, windows]
            );
        }
    }

    #[test]
    fn only_a_line_that_needs_a_shell_gets_gits() {
        let words = |line: &str, shell: Option<&str>| {
            let command = command(line, || shell.map(str::to_owned));
            let all = [command.get_program()].into_iter().chain(command.get_args());
            Vec::from_iter(all.map(|word| word.to_string_lossy().into_owned()))
        };
        let bash = "C:/Program Files/Git/usr/bin/sh.exe";
        assert_eq!(words("C:/tools/less.exe", Some(bash)), ["C:/tools/less.exe"]);
        assert_eq!(words("less -R", Some(bash)), [bash, "-c", "less -R"]);
        assert_eq!(words("less -R", None), ["sh", "-c", "less -R"]);
    }
}
