//! Finding forgotten terms in annotations: as IRIs, and in text by IRI, ID, local name or label.
//!
//! Text is compared word by word, without regard to case or punctuation. At each word the longest
//! name counts, so that "dark red" is no mention of a forgotten "red" if it names a term that stays.

use crate::model::{Id, Map, Ontology, Op, Set, Store, vocabulary};

/// Shorter names are taken for ordinary words.
const SHORTEST_NAME: usize = 3;

pub struct Mentions {
    /// `Iri`s.
    forgotten: Set<Id>,
    label_properties: Vec<Id>,
    /// A tree of names, whose root is 0.
    next: Map<(usize, String), usize>,
    /// For each place where a name ends, whether only forgotten terms have it.
    is_forgotten: Map<usize, bool>,
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

impl Mentions {
    /// Takes the `Iri`s of the forgotten and of the kept terms. Unless `in_words` is set, local
    /// names and labels are not looked for.
    pub fn new(
        store: &Store,
        source: &Ontology,
        [forgotten, kept]: [Set<Id>; 2],
        in_words: bool,
    ) -> Mentions {
        let labels = [vocabulary::LABEL, &format!("{}prefLabel", vocabulary::SKOS)]
            .map(|iri| store.find_entity(Op::AnnotationProperty, iri));
        let label_properties = labels.into_iter().flatten().collect();
        let (next, is_forgotten) = Default::default();
        let mut mentions = Mentions { forgotten, label_properties, next, is_forgotten };
        let terms: Vec<Id> = mentions.forgotten.iter().chain(&kept).copied().collect();
        for iri in terms {
            let local = vocabulary::split(store.text(iri)).1;
            mentions.add(store.text(iri), iri);
            if in_words || local.contains(|c: char| c.is_ascii_digit()) {
                mentions.add(local, iri);
            }
        }
        for statement in source.statements.iter().filter(|_| in_words) {
            if let Some((iri, label)) = mentions.label(store, statement.axiom)
                && (kept.contains(&iri) || mentions.forgotten.contains(&iri))
            {
                mentions.add(store.text(label), iri);
            }
        }
        mentions
    }

    fn label(&self, store: &Store, axiom: Id) -> Option<(Id, Id)> {
        match (store.op(axiom), store.args(axiom)) {
            (Op::AnnotationAssertion, &[property, subject, value]) => {
                self.label_properties.contains(&property).then_some((subject, value))
            }
            _ => None,
        }
    }

    fn add(&mut self, name: &str, iri: Id) {
        if name.chars().filter(|c| c.is_alphanumeric()).count() >= SHORTEST_NAME {
            let end = words(name).fold(0, |place, word| {
                let new = self.next.len() + 1;
                *self.next.entry((place, word)).or_insert(new)
            });
            *self.is_forgotten.entry(end).or_insert(true) &= self.forgotten.contains(&iri);
        }
    }

    /// Whether an annotation or an annotation axiom gives a forgotten term away.
    pub fn reveals(&self, store: &Store, value: Id) -> bool {
        match store.op(value) {
            Op::Iri => self.forgotten.contains(&value),
            Op::Text => self.is_in(store.text(value)),
            _ => store.args(value).iter().any(|&arg| self.reveals(store, arg)),
        }
    }

    fn is_in(&self, text: &str) -> bool {
        let words: Vec<String> = words(text).collect();
        // The words before this one are part of a kept term's name.
        let mut covered = 0;
        for start in 0..words.len() {
            let (mut place, mut longest) = (0, None);
            for (end, word) in (start + 1..).zip(&words[start..]) {
                let Some(&next) = self.next.get(&(place, word.clone())) else { break };
                place = next;
                longest =
                    self.is_forgotten.get(&place).map(|&forgotten| (end, forgotten)).or(longest);
            }
            match longest {
                Some((end, true)) if end > covered => return true,
                Some((end, _)) => covered = covered.max(end),
                None => {}
            }
        }
        false
    }
}
