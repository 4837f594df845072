//! Two versions of an acyclic terminology in the shape of SNOMED CT, which may not be shared.
//!
//! The classes lie in a dozen hierarchies. The first five hold values, such as body parts, and have
//! only parents. A class in the others also has role groups, `∃group.(∃r.V ⊓ …)`, in which each
//! property takes its values from one hierarchy, and a few properties and values are far more
//! common than the rest. Each definition is drawn from a seed of its own, so nothing is held in
//! memory and the same options always give the same files.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::{Path, PathBuf};

use crate::peers::Pair;
use crate::random::Random;

const NAMESPACE: &str = "http://example.org/synthetic#";
const HIERARCHIES: usize = 12;
const VALUE_HIERARCHIES: usize = 5;
const PROPERTIES: usize = 60;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Concept {
    Class(usize),
    /// Property 0 is that of role groups.
    Some(usize, Box<Concept>),
    All(BTreeSet<Concept>),
}

/// How a syntax opens each constructor and name.
struct Syntax {
    extension: &'static str,
    defined: &'static str,
    primitive: &'static str,
    some: &'static str,
    all: &'static str,
    name: &'static str,
}

const FUNCTIONAL: Syntax = Syntax {
    extension: "ofn",
    defined: "EquivalentClasses(",
    primitive: "SubClassOf(",
    some: "ObjectSomeValuesFrom(",
    all: "ObjectIntersectionOf(",
    name: ":",
};

const KRSS: Syntax = Syntax {
    extension: "krss",
    defined: "(equivalent ",
    primitive: "(implies ",
    some: "(some ",
    all: "(and ",
    name: "",
};

impl Syntax {
    fn spell(&self, concept: &Concept) -> String {
        match concept {
            Concept::Class(class) => format!("{}C{class}", self.name),
            Concept::Some(property, filler) => {
                format!("{}{}r{property} {})", self.some, self.name, self.spell(filler))
            }
            Concept::All(parts) => {
                let joined = Vec::from_iter(parts.iter().map(|part| self.spell(part))).join(" ");
                if parts.len() == 1 { joined } else { format!("{}{joined})", self.all) }
            }
        }
    }
}

pub struct Shape {
    pub classes: usize,
    /// The classes whose definition is drawn anew in the new version.
    pub edits: usize,
    /// If given, a class that is no value has from one to this many conjuncts.
    pub conjunction: Option<usize>,
    pub seed: u64,
}

impl Shape {
    /// Writes `old` and `new`, each in functional syntax and in KRSS.
    pub fn write(&self, folder: &Path) -> Result<Pair> {
        fs::create_dir_all(folder)?;
        let edited = self.random(0, 0).sample(self.edits, self.classes);
        for (version, edited) in [("old", &BTreeSet::new()), ("new", &edited)] {
            for syntax in [FUNCTIONAL, KRSS] {
                let path = folder.join(version).with_extension(syntax.extension);
                self.write_version(&mut BufWriter::new(File::create(path)?), &syntax, edited)?;
            }
        }
        Ok(Pair { old: folder.join("old.ofn"), new: folder.join("new.ofn"), signature: None })
    }

    /// Writes a random signature with every property in it, as a term file and for CEX3.
    pub fn write_signature(&self, size: usize, folder: &Path) -> Result<PathBuf> {
        let classes = self.random(1, size).sample(size, self.classes);
        let classes: Vec<_> = classes.iter().map(|class| format!("C{class}")).collect();
        let properties: Vec<_> = (0..=PROPERTIES).map(|property| format!("r{property}")).collect();
        let path = folder.join("signature.txt");
        let terms = classes.iter().chain(&properties).map(|term| format!("{NAMESPACE}{term}\n"));
        fs::write(&path, String::from_iter(terms))?;
        let krss = format!("concepts [{}]\nroles [{}]\n", classes.join(" "), properties.join(" "));
        fs::write(path.with_extension(KRSS.extension), krss)?;
        Ok(path)
    }

    fn write_version(
        &self,
        out: &mut impl Write,
        syntax: &Syntax,
        edited: &BTreeSet<usize>,
    ) -> Result<()> {
        let is_functional = syntax.extension == FUNCTIONAL.extension;
        if is_functional {
            writeln!(out, "Prefix(:=<{NAMESPACE}>)\nOntology(")?;
        }
        for class in HIERARCHIES..self.classes {
            let mut random = self.random(if edited.contains(&class) { 3 } else { 2 }, class);
            let (is_defined, definition) = self.definition(class, &mut random);
            let axiom = if is_defined { syntax.defined } else { syntax.primitive };
            writeln!(out, "{axiom}{}C{class} {})", syntax.name, syntax.spell(&definition))?;
        }
        if is_functional {
            writeln!(out, ")")?;
        }
        out.flush()
    }

    /// A generator for one item of one purpose.
    fn random(&self, purpose: u64, item: usize) -> Random {
        let mut mixer = Random(self.seed << 44 ^ (item as u64) << 2 ^ purpose);
        Random(mixer.fraction().to_bits())
    }

    /// Whether a class is fully defined, and its conjuncts. Its parents come before it.
    fn definition(&self, class: usize, random: &mut Random) -> (bool, Concept) {
        let (rank, hierarchy) = (class / HIERARCHIES, class % HIERARCHIES);
        let parents = if random.fraction() < 0.2 { 2 } else { 1 };
        let (parents, groups) = match self.conjunction {
            _ if hierarchy < VALUE_HIERARCHIES => (parents, 0),
            None => (parents, random.below(3)),
            Some(most) => {
                let length = 1 + random.below(most);
                (parents.min(length), length.saturating_sub(parents))
            }
        };
        let parent = |rank| Concept::Class(rank * HIERARCHIES + hierarchy);
        let mut parts: BTreeSet<_> = random.sample(parents, rank).into_iter().map(parent).collect();
        parts.extend((0..groups).map(|_| self.group(random)));
        (groups > 0 && random.fraction() < 0.25, Concept::All(parts))
    }

    fn group(&self, random: &mut Random) -> Concept {
        let attributes = (0..=random.below(3)).map(|_| {
            let property = 1 + random.skewed(PROPERTIES);
            let rank = random.skewed(self.classes / HIERARCHIES);
            let value = Concept::Class(rank * HIERARCHIES + property % VALUE_HIERARCHIES);
            Concept::Some(property, Box::new(value))
        });
        Concept::Some(0, Box::new(Concept::All(attributes.collect())))
    }
}
