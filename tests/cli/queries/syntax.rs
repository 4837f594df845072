//! Axioms in functional syntax and in CEX3's, and the examples of both as data and a query.

use super::local;
use super::models::{Axiom, Class, NOTHING, Name, Triple};

/// How a syntax opens each axiom, constructor and name.
pub struct Syntax([&'static str; 8]);

pub const FUNCTIONAL: Syntax = Syntax([
    "SubClassOf(",
    "EquivalentClasses(",
    "SubObjectPropertyOf(",
    "ObjectPropertyDomain(",
    "ObjectPropertyRange(",
    "ObjectIntersectionOf(",
    "ObjectSomeValuesFrom(",
    ":",
]);
pub const KRSS: Syntax = Syntax([
    "(implies ",
    "(equivalent ",
    "(implies-role ",
    "(domain ",
    "(range ",
    "(and ",
    "(some ",
    "",
]);

impl Syntax {
    fn name(&self, name: &str) -> String {
        format!("{}{name}", if name == NOTHING { "owl:" } else { self.0[7] })
    }

    fn class(&self, class: &Class) -> String {
        match class {
            Class::Name(name) => self.name(name),
            Class::And(parts) => {
                format!(
                    "{}{})",
                    self.0[5],
                    Vec::from_iter(parts.iter().map(|it| self.class(it))).join(" ")
                )
            }
            Class::Some(own, filler) => {
                format!("{}{} {})", self.0[6], self.name(own), self.class(filler))
            }
        }
    }

    pub fn text(&self, axioms: &[Axiom]) -> String {
        let line = |axiom: &Axiom| {
            let (kind, left, right) = match axiom {
                Axiom::Sub(sub, sup) => (0, self.class(sub), self.class(sup)),
                Axiom::Equal(name, class) => (1, self.name(name), self.class(class)),
                Axiom::SubProperty(sub, sup) => (2, self.name(sub), self.name(sup)),
                Axiom::Domain(property, class) => (3, self.name(property), self.class(class)),
                Axiom::Range(property, class) => (4, self.name(property), self.class(class)),
            };
            format!("{}{left} {right})\n", self.0[kind])
        };
        axioms.iter().map(line).collect()
    }
}

/// `None` for an axiom that is no inclusion.
pub fn read_example(text: &str) -> Option<(Vec<Triple>, Vec<Triple>)> {
    let spaced = text.replace('(', " ").replace(')', " ) ");
    let words = spaced.split_whitespace().map(|word| if word == ")" { word } else { local(word) });
    let mut reader = Reader { words: words.rev().collect(), triples: Vec::new(), made: 0 };
    match reader.word() {
        "SubClassOf" | "implies" => {
            reader.triples.push(["i", "a", "Thing"].map(Name::from));
            reader.class("i", "i");
            let data = std::mem::take(&mut reader.triples);
            reader.class("i", "?x");
            Some((data, reader.triples))
        }
        "SubObjectPropertyOf" | "implies-role" => {
            Some([(); 2].map(|()| vec![["i", reader.word(), "j"].map(Name::from)]).into())
        }
        _ => None,
    }
}

struct Reader<'a> {
    /// The next one last.
    words: Vec<&'a str>,
    triples: Vec<Triple>,
    made: usize,
}

impl<'a> Reader<'a> {
    fn word(&mut self) -> &'a str {
        self.words.pop().unwrap()
    }

    /// Reads a class, and puts an element in it. False at a closing bracket.
    fn class(&mut self, element: &str, prefix: &str) -> bool {
        self.made += 1;
        let other = &format!("{prefix}{}", self.made);
        let triple = match self.word() {
            ")" => return false,
            "Thing" => return true,
            "Top" | "and" | "ObjectIntersectionOf" => None,
            "some" | "ObjectSomeValuesFrom" => {
                let properties = match self.word() {
                    "universal" => Vec::new(),
                    "and" => {
                        std::iter::repeat_with(|| self.word()).take_while(|&it| it != ")").collect()
                    }
                    property => vec![property],
                };
                self.triples
                    .extend(properties.iter().map(|it| [element, it, other].map(Name::from)));
                self.class(other, prefix);
                None
            }
            "domain" => Some([element, self.word(), other]),
            "range" => Some([other, self.word(), element]),
            name => {
                self.triples.push([element, "a", name].map(Name::from));
                return true;
            }
        };
        self.triples.extend(triple.map(|it| it.map(Name::from)));
        while self.class(element, prefix) {}
        true
    }
}
