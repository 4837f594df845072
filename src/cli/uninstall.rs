//! `git owl uninstall`: undoes `init`.

use super::{Exit, Result, output};
use crate::install::{attributes, driver, hooks, starter};
use crate::repo::Repo;

pub fn run() -> Result<Exit> {
    let repo = Repo::discover()?;
    let mut done = driver::uninstall(&repo)?;
    done.extend(hooks::uninstall(&repo)?);
    done.extend(attributes::uninstall(&repo)?);
    done.extend(starter::uninstall(&repo)?);
    if done.is_empty() {
        done.push("Nothing was set up.".to_owned());
    }
    output::print(|out| writeln!(out, "{}", done.join("\n")))?;
    Ok(Exit::Done)
}
