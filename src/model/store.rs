//! The interner that holds every part of every ontology in a run.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::{Op, Set, spelling, vocabulary};

/// An IRI, literal, expression or axiom in a [`Store`]. Ids are dense, and a value's arguments
/// have smaller ids than the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    /// `owl:Thing`, in every store.
    pub const THING: Id = Id(1);
    /// `owl:Nothing`, in every store.
    pub const NOTHING: Id = Id(3);
    /// The empty set of annotations, in every store.
    pub const NO_ANNOTATIONS: Id = Id(4);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A span of `Store::texts` for a leaf, else of `Store::args`.
#[derive(Clone, Copy)]
struct Entry {
    /// The start's lower bits and its upper ones, apart so that four entries fit a cache line.
    start_low: u32,
    start_high: u16,
    op: Op,
    len: u32,
    /// The first value that has this one for its latest argument, or [`NO_USER`].
    first_user: Id,
}

/// The first value is an IRI, and so uses nothing.
const NO_USER: Id = Id(0);

impl Entry {
    fn span(self) -> std::ops::Range<usize> {
        let start = (u64::from(self.start_high) << 32 | u64::from(self.start_low)) as usize;
        start..start + self.len as usize
    }
}

#[derive(Clone)]
pub struct Store {
    entries: Vec<Entry>,
    texts: String,
    args: Vec<Id>,
    /// Each id beside its hash, so that the table grows without visiting the entries. A value that
    /// is an [`Entry::first_user`] is found that way, and is not here. Most are, and their latest
    /// argument is still in the cache, as a place in the table would not be.
    table: HashTable<(Id, u32)>,
    hasher: RandomState,
}

impl Default for Store {
    fn default() -> Store {
        let mut store = Store {
            entries: Vec::new(),
            texts: String::new(),
            args: Vec::new(),
            table: HashTable::new(),
            hasher: RandomState::default(),
        };
        store.entity(Op::Class, vocabulary::THING);
        store.entity(Op::Class, vocabulary::NOTHING);
        store.node(Op::Annotations, &[]);
        store
    }
}

/// The table reads both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Store {
    /// One more than the largest [`Id::index`].
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Makes room for what a file of some size commonly holds, which spares copying as it is read.
    pub fn reserve_for(&mut self, bytes: usize) {
        let values = bytes / 20;
        self.entries.reserve(values);
        self.args.reserve(2 * values);
        self.texts.reserve(bytes / 2);
        self.table.reserve(values / 4, |&(_, hash)| widen(hash));
    }

    /// Every id, arguments before the values that hold them.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (0..self.entries.len() as u32).map(Id)
    }

    pub fn op(&self, id: Id) -> Op {
        self.entries[id.index()].op
    }

    /// Empty for a leaf.
    pub fn args(&self, id: Id) -> &[Id] {
        let entry = self.entries[id.index()];
        if entry.op.is_leaf() { &[] } else { &self.args[entry.span()] }
    }

    /// The text of a leaf, the IRI of an entity or variable, or the lexical form of a literal.
    /// Empty for anything else.
    pub fn text(&self, id: Id) -> &str {
        let entry = self.entries[id.index()];
        if entry.op.is_leaf() {
            &self.texts[entry.span()]
        } else if entry.op.is_entity() || matches!(entry.op, Op::Literal | Op::Variable) {
            self.text(self.args[entry.span().start])
        } else {
            ""
        }
    }

    /// The `Iri` of an entity; anything else is returned as it is.
    pub fn iri_of(&self, id: Id) -> Id {
        if self.op(id).is_entity() { self.args(id)[0] } else { id }
    }

    pub fn leaf(&mut self, op: Op, text: &str) -> Id {
        debug_assert!(op.is_leaf());
        let hash = self.hasher.hash_one((op, text)) as u32;
        self.lookup_leaf(hash, op, text).unwrap_or_else(|| {
            let start = self.texts.len();
            self.texts.push_str(text);
            let id = self.push(op, start, text.len());
            self.index(id, hash)
        })
    }

    /// Interns a compound value. Unordered arguments are sorted and their repeats dropped. An
    /// intersection or union of one operand is that operand, as the OWL API saves it.
    pub fn node(&mut self, op: Op, args: &[Id]) -> Id {
        debug_assert!(!op.is_leaf());
        match op.unordered_from() {
            Some(_)
                if op.is_junction()
                    && args.iter().all(|&arg| arg == args[0])
                    && !args.is_empty() =>
            {
                args[0]
            }
            Some(from) if args.len() > from && !args[from..].is_sorted_by(|a, b| a < b) => {
                let mut set = SmallVec::<[Id; 8]>::from_slice(&args[from..]);
                set.sort_unstable();
                // A property can be its own inverse, and then takes both places.
                if op != Op::InverseObjectProperties {
                    set.dedup();
                }
                set.insert_from_slice(0, &args[..from]);
                self.ordered_node(op, &set)
            }
            None if op == Op::Facet => {
                let bound = self.whole_number(args[1]).unwrap_or(args[1]);
                self.ordered_node(op, &[args[0], bound])
            }
            _ => self.ordered_node(op, args),
        }
    }

    /// The `xsd:integer` with the same value as a literal. In a facet, Manchester syntax does not
    /// keep the two apart.
    fn whole_number(&mut self, literal: Id) -> Option<Id> {
        let &[text, datatype] = self.args(literal) else { return None };
        spelling::is_whole_number(self.text(text), self.text(datatype)).then(|| {
            let integer = self.entity(Op::Datatype, &format!("{}integer", vocabulary::XSD));
            self.ordered_node(Op::Literal, &[text, integer])
        })
    }

    pub fn iri(&mut self, iri: &str) -> Id {
        self.leaf(Op::Iri, iri)
    }

    pub fn entity(&mut self, op: Op, iri: &str) -> Id {
        let iri = self.iri(iri);
        self.ordered_node(op, &[iri])
    }

    /// A literal with a datatype. Strings are the same however their type is spelled, and so
    /// are the values that editors respell when they save.
    pub fn typed(&mut self, text: &str, datatype: &str) -> Id {
        match (datatype, text.rsplit_once('@')) {
            (vocabulary::PLAIN_LITERAL, Some((text, language))) => self.tagged(text, language),
            (vocabulary::STRING | vocabulary::PLAIN_LITERAL, _) => self.tagged(text, ""),
            _ => {
                let text = spelling::of_value(text, datatype);
                let args = [self.tagged(&text, ""), self.entity(Op::Datatype, datatype)];
                self.node(Op::Literal, &args)
            }
        }
    }

    /// A literal with a language tag, which may be empty.
    pub fn tagged(&mut self, text: &str, language: &str) -> Id {
        let text = self.leaf(Op::Text, &spelling::unix_line_ends(text.into()));
        if language.is_empty() {
            return text;
        }
        let language = self.leaf(Op::Language, &language.to_ascii_lowercase());
        self.node(Op::Literal, &[text, language])
    }

    pub fn find_leaf(&self, op: Op, text: &str) -> Option<Id> {
        self.lookup_leaf(self.hasher.hash_one((op, text)) as u32, op, text)
    }

    /// Unordered arguments must come sorted.
    pub fn find_node(&self, op: Op, args: &[Id]) -> Option<Id> {
        match self.first_user(args) {
            Some(NO_USER) => None,
            Some(user) if self.is_node(user, op, args) => Some(user),
            _ => self.lookup_node(self.hasher.hash_one((op, args)) as u32, op, args),
        }
    }

    pub fn find_entity(&self, op: Op, iri: &str) -> Option<Id> {
        self.find_node(op, &[self.find_leaf(Op::Iri, iri)?])
    }

    /// Fetches into the cache what [`Store::absorb`] will look at for the texts of a small store.
    /// Finding a text takes three trips to memory, each after the last. Here the trips for many
    /// texts are under way at once.
    pub fn look_ahead(&self, other: &Store) {
        let leaves = other.entries.iter().filter(|entry| entry.op.is_leaf());
        let hash = |entry: &Entry| self.hasher.hash_one((entry.op, &other.texts[entry.span()]));
        let hashes = Vec::from_iter(leaves.map(|entry| hash(entry) as u32));
        let likely = |&hash: &u32| self.table.find(widen(hash), |_| true);
        let slots = Vec::from_iter(hashes.iter().filter_map(likely));
        self.fetch_texts(slots.iter().map(|slot| slot.0).collect());
    }

    /// Likewise for the [`Store::text`] of some entities or leaves.
    pub fn fetch_texts(&self, ids: Vec<Id>) {
        let entries = Vec::from_iter(ids.iter().map(|id| self.entries[id.index()]));
        let named = entries.iter().filter(|entry| entry.op.is_entity());
        let iris = Vec::from_iter(named.map(|entry| self.args[entry.span().start]));
        let leaves = entries.iter().chain(iris.iter().map(|iri| &self.entries[iri.index()]));
        let spans =
            Vec::from_iter(leaves.filter(|entry| entry.op.is_leaf()).map(|entry| entry.span()));
        let ends = spans.iter().flat_map(|span| [span.start, span.end]);
        std::hint::black_box(
            ends.filter_map(|at| self.texts.as_bytes().get(at)).fold(0, |a, b| a ^ b),
        );
    }

    /// Copies all of `other` in. The result gives the id here for each [`Id::index`] there.
    pub fn absorb(&mut self, other: &Store) -> Vec<Id> {
        let mut here: Vec<Id> = Vec::with_capacity(other.len());
        let mut args = SmallVec::<[Id; 8]>::new();
        // Two versions of a file intern nearly the same values in the same order. So the value
        // after the last one found is tried first, which spares the table and its cache misses.
        let mut next = 0;
        for entry in &other.entries {
            let guess = self.entries.get(next).filter(|guess| guess.op == entry.op);
            let known = self.len();
            let id = if entry.op.is_leaf() {
                let text = &other.texts[entry.span()];
                match guess {
                    Some(guess) if self.texts[guess.span()] == *text => Id(next as u32),
                    _ => self.leaf(entry.op, text),
                }
            } else {
                args.clear();
                args.extend(other.args[entry.span()].iter().map(|arg| here[arg.index()]));
                match guess {
                    Some(guess) if self.args[guess.span()] == *args => Id(next as u32),
                    _ => self.node(entry.op, &args),
                }
            };
            if id.index() < known {
                next = id.index() + 1;
            }
            here.push(id);
        }
        here
    }

    /// Interns one value of another store.
    pub fn copy(&mut self, other: &Store, id: Id) -> Id {
        if other.op(id).is_leaf() {
            return self.leaf(other.op(id), other.text(id));
        }
        let args: SmallVec<[Id; 4]> =
            other.args(id).iter().map(|&arg| self.copy(other, arg)).collect();
        self.node(other.op(id), &args)
    }

    /// Calls `visit` for each mention of an entity in a value that was read from a file.
    pub fn each_entity(&self, id: Id, visit: &mut impl FnMut(Id)) {
        if self.op(id).is_entity() {
            visit(id);
        } else {
            self.args(id).iter().for_each(|&arg| self.each_entity(arg, visit));
        }
    }

    /// The entities of a value, each once, in order of id. Shared parts are visited once.
    pub fn entities(&self, id: Id) -> Vec<Id> {
        self.entities_of(&[id])
    }

    /// Likewise, of several values.
    pub fn entities_of(&self, values: &[Id]) -> Vec<Id> {
        let (mut seen, mut todo, mut found) = (Set::default(), values.to_vec(), Vec::new());
        while let Some(id) = todo.pop() {
            if self.op(id).is_entity() {
                found.push(id);
            } else {
                todo.extend(self.args(id).iter().filter(|&&arg| seen.insert(arg)));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn ordered_node(&mut self, op: Op, args: &[Id]) -> Id {
        if let Some(latest) = args.iter().max() {
            let user = self.entries[latest.index()].first_user;
            if user == NO_USER {
                let id = self.push_node(op, args);
                self.entries[latest.index()].first_user = id;
                return id;
            } else if self.is_node(user, op, args) {
                return user;
            }
        }
        let hash = self.hasher.hash_one((op, args)) as u32;
        self.lookup_node(hash, op, args).unwrap_or_else(|| {
            let id = self.push_node(op, args);
            self.index(id, hash)
        })
    }

    fn first_user(&self, args: &[Id]) -> Option<Id> {
        args.iter().max().map(|latest| self.entries[latest.index()].first_user)
    }

    /// Whether a value is this node, given that it uses the latest of the arguments.
    fn is_node(&self, user: Id, op: Op, args: &[Id]) -> bool {
        let entry = self.entries[user.index()];
        entry.op == op
            && entry.len as usize == args.len()
            && (args.len() == 1 || self.args[entry.span()] == *args)
    }

    fn lookup_leaf(&self, hash: u32, op: Op, text: &str) -> Option<Id> {
        self.lookup(hash, op, |entry| &self.texts.as_bytes()[entry.span()] == text.as_bytes())
    }

    fn lookup_node(&self, hash: u32, op: Op, args: &[Id]) -> Option<Id> {
        self.lookup(hash, op, |entry| &self.args[entry.span()] == args)
    }

    fn lookup(&self, hash: u32, op: Op, matches: impl Fn(Entry) -> bool) -> Option<Id> {
        let found = self.table.find(widen(hash), |&(id, known)| {
            known == hash && self.op(id) == op && matches(self.entries[id.index()])
        });
        found.map(|&(id, _)| id)
    }

    fn push_node(&mut self, op: Op, args: &[Id]) -> Id {
        let start = self.args.len();
        self.args.extend_from_slice(args);
        self.push(op, start, args.len())
    }

    fn push(&mut self, op: Op, start: usize, len: usize) -> Id {
        // The readers' limit on file size keeps both numbers in range.
        let id = Id(u32::try_from(self.entries.len()).expect("fewer than 2^32 values"));
        let len = u32::try_from(len).expect("a value shorter than 4 GiB");
        let (start_low, start_high) = (start as u32, (start as u64 >> 32) as u16);
        self.entries.push(Entry { start_low, start_high, op, len, first_user: NO_USER });
        id
    }

    fn index(&mut self, id: Id, hash: u32) -> Id {
        self.table.insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixed_ids_name_what_they_say() {
        let mut store = Store::default();
        assert_eq!(store.text(Id::THING), vocabulary::THING);
        assert_eq!(store.text(Id::NOTHING), vocabulary::NOTHING);
        assert_eq!(store.node(Op::Annotations, &[]), Id::NO_ANNOTATIONS);
    }

    #[test]
    fn a_value_is_found_whether_or_not_it_was_the_first_to_use_its_parts() {
        let mut store = Store::default();
        let [a, b] = ["a", "b"].map(|name| store.entity(Op::Class, name));
        let all: [(Op, &[Id]); 4] = [
            (Op::SubClassOf, &[a, b]),
            (Op::SubClassOf, &[b, a]),
            (Op::DisjointClasses, &[a, b]),
            (Op::Declaration, &[b]),
        ];
        let mut made = Vec::new();
        for (op, args) in all {
            assert_eq!(store.find_node(op, args), None);
            made.push(store.node(op, args));
        }
        assert!(made.is_sorted_by(|one, next| one < next));
        for ((op, args), id) in all.into_iter().zip(made) {
            assert_eq!((store.find_node(op, args), store.node(op, args)), (Some(id), id));
        }
    }

    #[test]
    fn sets_are_equal_across_stores_whatever_their_order() {
        let both = |store: &mut Store, names: [&str; 3]| {
            let classes = names.map(|name| store.entity(Op::Class, name));
            store.node(Op::ObjectIntersectionOf, &classes)
        };
        let (mut one, mut two) = (Store::default(), Store::default());
        let first = both(&mut one, ["a", "b", "a"]);
        let second = both(&mut two, ["b", "a", "b"]);
        assert_eq!(one.absorb(&two)[second.index()], first);
        assert_eq!(one.args(first).len(), 2);
    }

    #[test]
    fn what_editors_respell_is_one_value() {
        let mut store = Store::default();
        let mut same = |one, two, datatype| {
            let datatype = format!("{}{datatype}", vocabulary::XSD);
            store.typed(one, &datatype) == store.typed(two, &datatype)
        };
        assert!(same("1", "true", "boolean") && !same("0", "true", "boolean"));
        assert!(same("1e3", "1000.0", "double") && same("1", "1.0", "float"));
        assert!(!same("0", "-0", "float") && !same("1", "1.0", "string"));
        assert!(same("a\r\nb\rc", "a\nb\nc", "string"));
        assert_eq!(store.node(Op::ObjectUnionOf, &[Id::THING, Id::THING]), Id::THING);
    }

    #[test]
    fn spellings_of_a_string_are_one_literal() {
        let mut store = Store::default();
        assert_eq!(store.typed("a", vocabulary::STRING), store.tagged("a", ""));
        assert_eq!(store.typed("a@en-GB", vocabulary::PLAIN_LITERAL), store.tagged("a", "EN-gb"));
        assert_ne!(store.tagged("a", "en"), store.tagged("a", ""));
    }
}
