//! What a shape says of one node. Both versions share a table, so equal constraints have equal numbers.

use super::graph::Typing;
use super::pattern::Pattern;
use super::values::Test;
use crate::model::{Id, Map, Set, Store};

/// A formula that is nested deeper is opaque, so that code may recurse into one.
const DEPTH: usize = 200;

/// A SHACL property path, with each inverse moved to the properties inside it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Path {
    Forward(Id),
    Backward(Id),
    Sequence(Vec<Path>),
    Alternative(Vec<Path>),
    ZeroOrOne(Box<Path>),
    ZeroOrMore(Box<Path>),
    OneOrMore(Box<Path>),
}

impl Path {
    pub(super) fn inverse(&self) -> Path {
        match self {
            Path::Forward(property) => Path::Backward(*property),
            Path::Backward(property) => Path::Forward(*property),
            Path::Sequence(steps) => {
                Path::Sequence(steps.iter().rev().map(Path::inverse).collect())
            }
            Path::Alternative(ways) => Path::Alternative(ways.iter().map(Path::inverse).collect()),
            Path::ZeroOrOne(path) => Path::ZeroOrOne(path.inverse().into()),
            Path::ZeroOrMore(path) => Path::ZeroOrMore(path.inverse().into()),
            Path::OneOrMore(path) => Path::OneOrMore(path.inverse().into()),
        }
    }

    pub fn properties(&self) -> Vec<Id> {
        match self {
            Path::Forward(property) | Path::Backward(property) => vec![*property],
            Path::Sequence(paths) | Path::Alternative(paths) => {
                paths.iter().flat_map(Path::properties).collect()
            }
            Path::ZeroOrOne(path) | Path::ZeroOrMore(path) | Path::OneOrMore(path) => {
                path.properties()
            }
        }
    }

    /// As SPARQL writes it. `name` spells a property.
    pub fn text(&self, name: &dyn Fn(Id) -> String) -> String {
        let part = |path: &Path| match path {
            Path::Forward(_) | Path::Backward(_) => path.text(name),
            _ => format!("({})", path.text(name)),
        };
        match self {
            Path::Forward(property) => name(*property),
            Path::Backward(property) => format!("^{}", name(*property)),
            Path::Sequence(steps) => Vec::from_iter(steps.iter().map(part)).join("/"),
            Path::Alternative(ways) => Vec::from_iter(ways.iter().map(part)).join("|"),
            Path::ZeroOrOne(path) => part(path) + "?",
            Path::ZeroOrMore(path) => part(path) + "*",
            Path::OneOrMore(path) => part(path) + "+",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);
}

/// How the values of a path must stand to those of a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pairing {
    Equals,
    Disjoint,
    LessThan,
    LessThanOrEquals,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    All(Vec<Formula>),
    Not(Formula),
    Class(Id),
    Test(Test),
    /// The path leads to at least so many nodes of which the formula holds.
    AtLeast(usize, Path, Formula),
    Pair(Pairing, Path, Id),
    UniqueLanguage(Path),
    /// The node has no properties but these, which are in order of id.
    Closed(Vec<Id>),
    /// It cannot be evaluated, but means the same wherever it has this text.
    Opaque(String),
    /// Likewise, for what only an extension of SHACL reads. It holds for a standard validator.
    Extension(String),
}

pub struct Formulas {
    pub typing: Typing,
    /// What [`Test::Pattern`] refers to.
    pub patterns: Vec<Pattern>,
    pattern_by_text: Map<[String; 2], Option<usize>>,
    /// Each with its depth.
    forms: Vec<(Form, usize)>,
    formula_by_form: Map<Form, Formula>,
}

impl std::ops::Index<Formula> for Formulas {
    type Output = Form;

    fn index(&self, formula: Formula) -> &Form {
        &self.forms[formula.0 as usize].0
    }
}

impl Form {
    fn operands(&self) -> &[Formula] {
        match self {
            Form::All(operands) => operands,
            Form::Not(operand) | Form::AtLeast(_, _, operand) => std::slice::from_ref(operand),
            _ => &[],
        }
    }
}

impl Formulas {
    pub fn new(store: &mut Store) -> Formulas {
        let (patterns, pattern_by_text, forms, formula_by_form) = Default::default();
        let typing = Typing::new(store);
        let mut formulas = Formulas { typing, patterns, pattern_by_text, forms, formula_by_form };
        formulas.add(Form::All(Vec::new()));
        formulas.add(Form::Not(Formula::TRUE));
        formulas
    }

    pub fn add(&mut self, form: Form) -> Formula {
        if let Some(&known) = self.formula_by_form.get(&form) {
            return known;
        }
        let depths = form.operands().iter().map(|operand| self.forms[operand.0 as usize].1);
        let depth = 1 + depths.max().unwrap_or(0);
        if depth > DEPTH {
            return self.add(Form::Opaque(format!("{form:?}")));
        }
        let formula = Formula(self.forms.len() as u32);
        self.forms.push((form.clone(), depth));
        self.formula_by_form.insert(form, formula);
        formula
    }

    pub fn test(&mut self, test: Test) -> Formula {
        self.add(Form::Test(test))
    }

    pub fn pattern(&mut self, text: &str, flags: &str) -> Formula {
        let number =
            *self.pattern_by_text.entry([text, flags].map(str::to_owned)).or_insert_with(|| {
                self.patterns.push(Pattern::new(text, flags)?);
                Some(self.patterns.len() - 1)
            });
        match number {
            Some(number) => self.test(Test::Pattern(number)),
            None => self.add(Form::Opaque(format!("pattern {text:?} {flags:?}"))),
        }
    }

    pub fn not(&mut self, operand: Formula) -> Formula {
        if let Form::Not(inner) = self[operand] { inner } else { self.add(Form::Not(operand)) }
    }

    pub fn all(&mut self, mut operands: Vec<Formula>) -> Formula {
        operands.retain(|&operand| operand != Formula::TRUE);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [only] | [only @ Formula::FALSE, ..] => only,
            _ => self.add(Form::All(operands)),
        }
    }

    pub fn any(&mut self, operands: Vec<Formula>) -> Formula {
        let denied = operands.into_iter().map(|operand| self.not(operand)).collect();
        let none = self.all(denied);
        self.not(none)
    }

    /// Exactly one of them holds. A formula that is given twice counts twice.
    pub fn one(&mut self, mut operands: Vec<Formula>) -> Formula {
        operands.sort_unstable();
        let [some, several] = self.some_and_several(&operands);
        let at_most_one = self.not(several);
        self.all(vec![some, at_most_one])
    }

    fn some_and_several(&mut self, operands: &[Formula]) -> [Formula; 2] {
        if operands.len() < 2 {
            return [operands.first().copied().unwrap_or(Formula::FALSE), Formula::FALSE];
        }
        let (left, right) = operands.split_at(operands.len() / 2);
        let (left, right) = (self.some_and_several(left), self.some_and_several(right));
        let across = self.all(vec![left[0], right[0]]);
        [self.any(vec![left[0], right[0]]), self.any(vec![left[1], right[1], across])]
    }

    pub fn at_least(&mut self, count: usize, path: &Path, filler: Formula) -> Formula {
        match (count, filler) {
            (0, _) => Formula::TRUE,
            (_, Formula::FALSE) => Formula::FALSE,
            _ => self.add(Form::AtLeast(count, path.clone(), filler)),
        }
    }

    pub fn at_most(&mut self, count: usize, path: &Path, filler: Formula) -> Formula {
        let more = self.at_least(count.saturating_add(1), path, filler);
        self.not(more)
    }

    /// It holds of each value node: of those that the path leads to, or without one of the node itself.
    pub fn each(&mut self, path: Option<&Path>, formula: Formula) -> Formula {
        let Some(path) = path else { return formula };
        let broken = self.not(formula);
        self.at_most(0, path, broken)
    }

    pub fn is_opaque(&self, formula: Formula) -> bool {
        matches!(self[formula], Form::Opaque(_) | Form::Extension(_))
    }

    /// Some formulas and all that are inside them, each once and in order.
    pub fn parts(&self, roots: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let (mut todo, mut seen) = (Vec::from_iter(roots), Set::default());
        while let Some(formula) = todo.pop() {
            if seen.insert(formula) {
                todo.extend(self[formula].operands());
            }
        }
        let mut parts = Vec::from_iter(seen);
        parts.sort_unstable();
        parts
    }

    /// What some formulas speak of.
    pub fn mentions(&self, roots: impl IntoIterator<Item = Formula>) -> Mentions {
        let mut found = Mentions { properties: vec![self.typing.is_a], ..Mentions::default() };
        for part in self.parts(roots) {
            match &self[part] {
                Form::Class(class) => found.classes.push(*class),
                Form::Test(test) => found.tests.push(test.clone()),
                Form::AtLeast(count, path, _) => {
                    found.largest_count = found.largest_count.max(*count);
                    found.properties.extend(path.properties());
                }
                Form::Pair(_, path, other) => {
                    found.properties.extend(path.properties().into_iter().chain([*other]));
                }
                Form::UniqueLanguage(path) => {
                    found.compares_languages = true;
                    found.properties.extend(path.properties());
                }
                Form::Closed(allowed) => found.properties.extend(allowed),
                Form::All(_) | Form::Not(_) | Form::Opaque(_) | Form::Extension(_) => {}
            }
        }
        found.properties.sort_unstable();
        found.properties.dedup();
        found
    }
}

#[derive(Default)]
pub struct Mentions {
    pub classes: Vec<Id>,
    /// `rdf:type` is always among them.
    pub properties: Vec<Id>,
    pub tests: Vec<Test>,
    pub largest_count: usize,
    pub compares_languages: bool,
}
