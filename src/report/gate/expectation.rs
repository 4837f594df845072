//! The words for what a change does to an expectation.

use crate::config::Expectation;
use crate::gate::Breach;
use crate::report::words::{Role, Words, harmless};
use crate::report::{Wording, reasons};

/// As the config has it.
pub fn quoted(expectation: &Expectation) -> String {
    format!("\"{}: {}\"", expectation.list(), harmless(&expectation.statement))
}

pub fn sentence(
    names: &Wording,
    expectation: &Expectation,
    breach: &Breach,
    is_of_change: bool,
) -> Words {
    match breach {
        Breach::Broken { statement, .. } => {
            let start = match expectation.must_hold {
                true => "must hold, but no longer follows: ",
                false => "must never hold, but now follows: ",
            };
            Words::from(start).then(&names.words(*statement))
        }
        Breach::Unmet { statement, .. } => {
            let start = match expectation.must_hold {
                true => "must hold, but does not follow: ",
                false => "must never hold, but follows: ",
            };
            Words::from(start).then(&names.words(*statement))
        }
        Breach::Undecided { reason, .. } => {
            let (cause, quoted) = (reasons::cause(*reason), quoted(expectation));
            match is_of_change {
                true => format!("{cause} before it could tell whether the change breaks {quoted}"),
                false => format!("{cause} before it could tell whether {quoted} is met"),
            }
            .into()
        }
        Breach::Gone(terms) => {
            let titles = Words::join(terms.iter().map(|&term| names.title(term)), &", ".into());
            let exist = if terms.len() == 1 { "exists" } else { "exist" };
            titles.and(
                Role::Plain,
                &format!(" no longer {exist}, but the config has {}", quoted(expectation)),
            )
        }
        Breach::Unreadable(why) => {
            format!("{} can no longer be read, {why}", quoted(expectation)).into()
        }
    }
}
