//! A lead as something to try, and as one axiom that a reasoner can be asked.
//!
//! The data is a tree but for the sources of its helper classes, and the query is a tree. So the
//! query follows from the data exactly if the class of the one is below the class of the other,
//! with `inverse r some owl:Thing` for a target and `owl:topObjectProperty` for "anywhere".

use super::helpers::Helpers;
use super::search::{Claim, Lead};
use crate::difference::Query;
use crate::difference::explain::LARGEST_EXAMPLE;
use crate::difference::verify::build;
use crate::model::{Id, Op, Store, vocabulary};
use crate::reasoner::el::Concepts;

/// Where the individuals of the data have their names (RFC 6963).
const INDIVIDUALS: &str = "urn:example:data:";

pub struct Written {
    /// It may have helper properties in it.
    pub axiom: Id,
    pub query: Query,
}

/// `None` if it is too large.
pub fn write(
    store: &mut Store,
    concepts: &Concepts,
    helpers: &Helpers,
    lead: &Lead,
) -> Option<Written> {
    let asked = match lead.claim {
        Claim::Root(class) | Claim::Anywhere(class) => concepts.size(class),
        Claim::Shortcut(_) => 1,
    };
    if concepts.size(lead.data).saturating_add(asked) > LARGEST_EXAMPLE {
        return None;
    }
    let mut writer = Writer { store, helpers, made: 0, is_query: false, atoms: Vec::new() };
    let data = concepts.export(lead.data, writer.store);
    let root = writer.element();
    let described = writer.assert(data, root);
    if writer.atoms.is_empty() {
        writer.add(Op::ClassAssertion, &[Id::THING, root]);
    }
    let data = std::mem::take(&mut writer.atoms);
    (writer.made, writer.is_query) = (0, true);
    let axiom = match lead.claim {
        Claim::Root(class) => {
            let class = concepts.export(class, writer.store);
            let class = writer.assert(class, root);
            build::sub_class(writer.store, described, class)
        }
        Claim::Anywhere(class) => {
            let (class, variable) = (concepts.export(class, writer.store), writer.element());
            let class = writer.assert(class, variable);
            let top = writer.store.entity(Op::ObjectProperty, vocabulary::TOP_OBJECT_PROPERTY);
            let anywhere = build::some(writer.store, top, class);
            build::sub_class(writer.store, described, anywhere)
        }
        Claim::Shortcut(role) => {
            let path: Vec<Id> = data.iter().map(|&edge| writer.store.args(edge)[0]).collect();
            let (property, end) = (concepts.property(role), writer.store.args(*data.last()?)[2]);
            writer.add(Op::ObjectPropertyAssertion, &[property, root, end]);
            build::sub_property(writer.store, &path, property)
        }
    };
    Some(Written { axiom, query: Query { data, atoms: writer.atoms } })
}

struct Writer<'a> {
    store: &'a mut Store,
    helpers: &'a Helpers,
    /// How many individuals, or how many variables, there are so far.
    made: usize,
    is_query: bool,
    atoms: Vec<Id>,
}

impl Writer<'_> {
    /// The individuals are `a`, `b`, `c` and so on; the variables `x`, `y`, `z`, `x2` and so on.
    fn element(&mut self) -> Id {
        let letters = if self.is_query { "xyz" } else { "abcdefghijklmnopq" };
        let (round, at) = (self.made / letters.len(), self.made % letters.len());
        let number = if round == 0 { String::new() } else { (round + 1).to_string() };
        let name = format!("{}{number}", &letters[at..=at]);
        self.made += 1;
        match self.is_query {
            true => self.store.leaf(Op::AnonymousIndividual, &name),
            false => self.store.entity(Op::NamedIndividual, &format!("{INDIVIDUALS}{name}")),
        }
    }

    fn add(&mut self, op: Op, args: &[Id]) {
        self.atoms.push(self.store.node(op, args));
    }

    /// Adds the atoms that put an element in a class, and gives the class without helper classes.
    fn assert(&mut self, class: Id, element: Id) -> Id {
        let args = self.store.args(class).to_vec();
        match (self.store.op(class), self.helpers.properties(class)) {
            (Op::ObjectIntersectionOf, _) => {
                let parts: Vec<Id> = args.iter().map(|&part| self.assert(part, element)).collect();
                build::and(self.store, &parts)
            }
            (Op::ObjectSomeValuesFrom, _) => {
                let target = self.element();
                for &property in self.helpers.properties(args[0]).unwrap_or(&args[..1]) {
                    self.add(Op::ObjectPropertyAssertion, &[property, element, target]);
                }
                let filler = self.assert(args[1], target);
                build::some(self.store, args[0], filler)
            }
            // In a query it would only tell one individual of the data from another.
            (_, Some(_)) if self.is_query => Id::THING,
            (_, Some(properties)) => {
                let source = self.element();
                self.add(Op::ObjectPropertyAssertion, &[properties[0], source, element]);
                let inverse = build::inverse(self.store, properties[0]);
                build::some(self.store, inverse, Id::THING)
            }
            _ if class == Id::THING => class,
            _ => {
                self.add(Op::ClassAssertion, &[class, element]);
                class
            }
        }
    }
}
