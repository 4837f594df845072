//! A long axiom with the parts marked that a justification needs.

use super::Wording;
use crate::difference::operands;
use crate::model::Id;
use crate::report::words::{Role, Words};

/// In an axiom of more bytes than this, the other parts are left out.
const LONG: usize = 300;

impl Wording<'_> {
    /// `A EquivalentTo B and «r some C»`. With `is_whole`, nothing is left out.
    pub fn with_parts(&self, axiom: Id, needed: &[Id], is_whole: bool) -> Words {
        let whole = self.words(axiom);
        let Some((subject, all)) = operands(self.store, axiom) else { return whole };
        let word = |id| if subject.is_some() { self.operand(id) } else { self.words(id) };
        let (gap, mut plain, mut marked) = (Words::new(Role::Faint, "…"), Vec::new(), Vec::new());
        for (id, words) in self.ordered(all, word) {
            if needed.contains(&id) {
                marked.push(
                    Words::new(Role::Strong, "«").then(&self.words(id)).and(Role::Strong, "»"),
                );
            } else if is_whole || whole.text().len() <= LONG {
                marked.push(words.as_role(Role::Faint));
            } else if marked.last() != Some(&gap) {
                marked.push(gap.clone());
            }
            plain.push(words);
        }
        let [plain, marked] = [plain, marked].map(|parts| match subject {
            Some(_) => self.chain(parts, "and"),
            None => Words::join(parts, &", ".into()),
        });
        whole.with_end(&plain, &marked).unwrap_or(whole)
    }
}
