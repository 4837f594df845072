//! Seeded random ontologies in functional syntax, tiny but in the whole of OWL 2 DL.
//!
//! Each case draws a few kinds of axiom and constructor and a few names, and uses only those. The
//! features then meet each other far more often than if all were drawn evenly (Groce et al.,
//! "Swarm testing", 2012). The global restrictions hold by construction: `:r` and `:s` stay simple.
//! The long run in `benches/hermit` uses this file too, so it knows nothing of the crate.

pub const CLASSES: [&str; 4] = [":A", ":B", ":C", ":D"];
pub const PROPERTIES: [&str; 4] = [":r", ":s", ":t", ":u"];
pub const DATA_PROPERTIES: [&str; 2] = [":p", ":q"];
pub const INDIVIDUALS: [&str; 3] = [":a", ":b", ":c"];
const DEFINED_DATATYPE: &str = ":own";

/// In a template, a capital letter stands for something drawn. See [`Generator::fill`].
const CLASS_EXPRESSIONS: [&str; 14] = [
    "ObjectIntersectionOf(C C)",
    "ObjectUnionOf(C C)",
    "ObjectUnionOf(C C C)",
    "ObjectComplementOf(C)",
    "ObjectOneOf(I)",
    "ObjectOneOf(I I)",
    "ObjectSomeValuesFrom(R C)",
    "ObjectAllValuesFrom(R C)",
    "ObjectHasValue(R I)",
    "ObjectHasSelf(S)",
    "ObjectMinCardinality(N S C)",
    "ObjectMaxCardinality(N S C)",
    "ObjectMaxCardinality(1 S)",
    "ObjectExactCardinality(N S C)",
];

const DATA_RESTRICTIONS: [&str; 6] = [
    "DataSomeValuesFrom(P D)",
    "DataAllValuesFrom(P D)",
    "DataHasValue(P V)",
    "DataMinCardinality(N P D)",
    "DataMaxCardinality(N P D)",
    "DataExactCardinality(N P D)",
];

const DATA_RANGES: [&str; 14] = [
    "rdfs:Literal",
    "xsd:integer",
    "xsd:nonNegativeInteger",
    "xsd:decimal",
    "xsd:string",
    "xsd:boolean",
    "DataOneOf(V)",
    "DataOneOf(V V)",
    "DatatypeRestriction(xsd:integer xsd:minInclusive Z xsd:maxInclusive Z)",
    "DatatypeRestriction(xsd:integer xsd:minExclusive Z)",
    "DatatypeRestriction(xsd:nonNegativeInteger xsd:maxExclusive Z)",
    "DataComplementOf(D)",
    "DataUnionOf(D D)",
    "DataIntersectionOf(D D)",
];

/// The first four are the bounds of facets.
const LITERALS: [&str; 8] = [
    r#""0"^^xsd:integer"#,
    r#""1"^^xsd:integer"#,
    r#""2"^^xsd:integer"#,
    r#""3"^^xsd:integer"#,
    r#""1.0"^^xsd:decimal"#,
    r#""x""#,
    r#""true"^^xsd:boolean"#,
    r#""false"^^xsd:boolean"#,
];

const CLASS_AXIOMS: [&str; 10] = [
    "SubClassOf(A C)",
    "SubClassOf(A C)",
    "SubClassOf(C A)",
    "SubClassOf(C C)",
    "SubClassOf(owl:Thing C)",
    "EquivalentClasses(A C)",
    "DisjointClasses(A C)",
    "DisjointUnion(A C C)",
    "ObjectPropertyDomain(R C)",
    "ObjectPropertyRange(R C)",
];

const PROPERTY_AXIOMS: [&str; 14] = [
    "SubObjectPropertyOf(S R)",
    "SubObjectPropertyOf(T U)",
    "EquivalentObjectProperties(S S)",
    "InverseObjectProperties(S S)",
    "DisjointObjectProperties(S S)",
    "FunctionalObjectProperty(S)",
    "InverseFunctionalObjectProperty(S)",
    "ReflexiveObjectProperty(R)",
    "IrreflexiveObjectProperty(S)",
    "SymmetricObjectProperty(R)",
    "AsymmetricObjectProperty(S)",
    "TransitiveObjectProperty(T)",
    "TransitiveObjectProperty(U)",
    "SubObjectPropertyOf(H)",
];

/// What may be asked, but not stated without breaking a restriction.
const PROPERTY_QUESTIONS: [&str; 5] = [
    "SubObjectPropertyOf(R R)",
    "SubObjectPropertyOf(ObjectPropertyChain(R R) R)",
    "EquivalentObjectProperties(R R)",
    "InverseObjectProperties(R R)",
    "TransitiveObjectProperty(R)",
];

const ASSERTIONS: [&str; 8] = [
    "ClassAssertion(C J)",
    "ClassAssertion(A J)",
    "ObjectPropertyAssertion(R I J)",
    "ObjectPropertyAssertion(R I I)",
    "NegativeObjectPropertyAssertion(R I I)",
    "SameIndividual(I I)",
    "DifferentIndividuals(I I)",
    "HasKey(C (S) ())",
];

const DATA_AXIOMS: [&str; 10] = [
    "SubDataPropertyOf(P P)",
    "EquivalentDataProperties(:p :q)",
    "DisjointDataProperties(:p :q)",
    "DataPropertyDomain(P C)",
    "DataPropertyRange(P D)",
    "FunctionalDataProperty(P)",
    "DataPropertyAssertion(P J V)",
    "NegativeDataPropertyAssertion(P I V)",
    "HasKey(C () (P))",
    "HasKey(A (S) (P))",
];

/// Nominals, inverses and counting together, which need the calculus's subtlest rules.
const COUNTING: [&str; 8] = [
    "SubClassOf(A ObjectSomeValuesFrom(S A))",
    "SubClassOf(A ObjectSomeValuesFrom(S C))",
    "SubClassOf(A ObjectHasValue(S I))",
    "SubClassOf(A ObjectMinCardinality(2 S A))",
    "SubClassOf(A ObjectMaxCardinality(1 S C))",
    "SubClassOf(A ObjectAllValuesFrom(S C))",
    "ClassAssertion(ObjectMaxCardinality(N S) I)",
    "DisjointClasses(A A)",
];

const PLAIN_QUESTIONS: [&str; 4] =
    ["SubClassOf(A A)", "SubClassOf(A owl:Nothing)", "SubClassOf(A C)", "ClassAssertion(A I)"];

pub struct Generator {
    state: u64,
    axioms: Vec<&'static str>,
    expressions: Vec<&'static str>,
    ranges: Vec<&'static str>,
    /// How many classes, simple properties, data properties and individuals there are.
    sizes: [usize; 4],
    /// In how many of 100 draws a property is inverted, is not simple, and is built in.
    odds: [usize; 3],
    /// Whether `:t` and `:u` may be equivalent. If not, `:t` may be a link of a chain below `:u`.
    twins: bool,
    /// The axiom that defines the case's own datatype, if it has one.
    definition: Option<String>,
    asking: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut new = Generator {
            state: seed,
            axioms: Vec::new(),
            expressions: Vec::new(),
            ranges: Vec::new(),
            sizes: [0; 4],
            odds: [0; 3],
            twins: false,
            definition: None,
            asking: false,
        };
        new.sizes = [2 + new.below(3), 1 + new.below(2), 1 + new.below(2), 1 + new.below(3)];
        new.odds = [new.pick(&[0, 30, 50]), new.pick(&[0, 0, 40, 80]), new.pick(&[0, 0, 0, 0, 10])];
        new.twins = new.chance(30);
        new.axioms = new.some(&CLASS_AXIOMS, 4);
        new.expressions = new.some(&CLASS_EXPRESSIONS, 4);
        new.ranges = new.some(&DATA_RANGES[..11], 3);
        let mut more = vec![new.some(&PROPERTY_AXIOMS, 2), new.some(&ASSERTIONS, 3)];
        more.retain(|_| new.chance(70));
        if new.odds[1] > 0 {
            more.push(new.some(&PROPERTY_AXIOMS[11..], 2));
            new.expressions.extend(&CLASS_EXPRESSIONS[6..8]);
        }
        match new.below(4) {
            0 => {
                more.push(new.some(&DATA_AXIOMS, 5));
                let restrictions = new.some(&DATA_RESTRICTIONS, 6);
                new.expressions.extend(restrictions);
                new.definition = new.chance(30).then(|| new.fill("DatatypeDefinition(:own D)", 1));
            }
            1 => {
                more.push(COUNTING.to_vec());
                new.odds = [50, 0, 0];
            }
            _ => {}
        }
        new.axioms.extend(more.concat());
        new
    }

    /// A linear congruential generator with its bits mixed, the same on every machine.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let mixed = (self.state ^ self.state >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        (mixed >> 33) as usize % bound
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn some(&mut self, options: &[&'static str], count: usize) -> Vec<&'static str> {
        (0..count).map(|_| self.pick(options)).collect()
    }

    pub fn ontology(&mut self) -> Vec<String> {
        let mut axioms: Vec<String> = (0..3 + self.below(7)).map(|_| self.axiom()).collect();
        axioms.extend(self.definition.clone());
        axioms
    }

    /// An axiom that can be added to any of this generator's ontologies.
    pub fn axiom(&mut self) -> String {
        let template = self.pick(&self.axioms.clone());
        let depth = self.pick(&[1, 1, 2]);
        let axiom = self.fill(template, depth);
        if is_degenerate(&axiom) { self.axiom() } else { axiom }
    }

    pub fn question(&mut self) -> String {
        self.asking = true;
        let template = match self.below(10) {
            0..=3 => self.pick(&PLAIN_QUESTIONS),
            4 => self.pick(&[&PROPERTY_QUESTIONS[..], &PROPERTY_AXIOMS].concat()),
            5 => self.pick(&ASSERTIONS),
            6 if self.definition.is_some() => "DatatypeDefinition(:own D)",
            _ => self.pick(&self.axioms.clone()),
        };
        let question = self.fill(template, 1);
        self.asking = false;
        if is_degenerate(&question) { self.question() } else { question }
    }

    /// Draws what the template's capital letters stand for. The operands of a set are distinct
    /// where they can be, as other readers may refuse a set of one.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        let (mut text, mut last) = (String::new(), String::new());
        for piece in template.split_inclusive([' ', '(', ')']) {
            let word = piece.trim_end_matches([' ', '(', ')']);
            let mut draws = (0..4).map(|_| self.draw(word, depth));
            last = draws.find(|drawn| *drawn != last).unwrap_or(last);
            text.extend([&last, &piece[word.len()..]]);
        }
        text
    }

    fn draw(&mut self, letter: &str, depth: usize) -> String {
        let [classes, simple, data, individuals] = self.sizes;
        let [_, not_simple, built_in] = self.odds;
        let name = match letter {
            "C" if depth > 0 && self.chance(85) => {
                let template = self.pick(&self.expressions.clone());
                return self.fill(template, depth - 1);
            }
            "C" if self.chance(12) => self.pick(&["owl:Thing", "owl:Thing", "owl:Nothing"]),
            "C" if self.chance(15) => return self.fill("ObjectComplementOf(A)", 0),
            "A" | "C" => self.pick(&CLASSES[..classes]),
            "R" if self.chance(built_in) => {
                self.pick(&["owl:topObjectProperty", "owl:bottomObjectProperty"])
            }
            "R" if self.chance(not_simple) => {
                let letter = self.pick(&["T", "T", "U"]);
                return self.draw(letter, 0);
            }
            "R" | "S" => return self.property(&PROPERTIES[..simple]),
            "T" | "U" if self.twins => return self.property(&PROPERTIES[2..]),
            "T" => return self.property(&[":t"]),
            "U" => return self.property(&[":u"]),
            "H" => return self.chain(),
            "P" if self.chance(built_in) => "owl:bottomDataProperty",
            "P" => self.pick(&DATA_PROPERTIES[..data]),
            "D" if self.definition.is_some() && self.chance(40) => DEFINED_DATATYPE,
            "D" => {
                let ranges =
                    if self.chance(25) { DATA_RANGES[11..].to_vec() } else { self.ranges.clone() };
                let template = self.pick(&ranges);
                return self.fill(template, 0);
            }
            "J" if !self.asking && self.chance(10) => "_:x",
            "I" | "J" => self.pick(&INDIVIDUALS[..individuals]),
            "N" => self.pick(&["0", "1", "1", "2", "2"]),
            "V" => self.pick(&LITERALS),
            "Z" => self.pick(&LITERALS[..4]),
            word => word,
        };
        name.to_owned()
    }

    fn property(&mut self, names: &[&str]) -> String {
        let name = self.pick(names);
        if self.chance(self.odds[0]) { format!("ObjectInverseOf({name})") } else { name.to_owned() }
    }

    /// A chain and the property above it.
    fn chain(&mut self) -> String {
        let is_upper = self.chance(40);
        let own = self.draw(if is_upper { "U" } else { "T" }, 0);
        let link = |generator: &mut Generator| {
            let may_be_t = is_upper && !generator.twins && generator.chance(60);
            generator.draw(if may_be_t { "T" } else { "S" }, 0)
        };
        let mut links: Vec<String> = (0..self.pick(&[2, 2, 3])).map(|_| link(self)).collect();
        let end = self.pick(&[Some(0), Some(links.len() - 1), None]);
        end.into_iter().for_each(|end| links[end] = own.clone());
        format!("ObjectPropertyChain({}) {own}", links.join(" "))
    }
}

/// Whether a set of names has one member twice, which readers do not all take alike.
fn is_degenerate(axiom: &str) -> bool {
    let (head, operands) = axiom[..axiom.len() - 1].split_once('(').unwrap_or_default();
    let is_of_set =
        ["Different", "Same", "Disjoint", "Equivalent"].iter().any(|start| head.starts_with(start));
    let (first, second) = operands.split_at(operands.len() / 2);
    is_of_set && second.strip_prefix(' ') == Some(first)
}

/// A file with these axioms, in which every name is declared.
pub fn document(axioms: &[String]) -> String {
    let names: [(&str, &[&str]); 5] = [
        ("Class", &CLASSES),
        ("ObjectProperty", &PROPERTIES),
        ("DataProperty", &DATA_PROPERTIES),
        ("NamedIndividual", &INDIVIDUALS),
        ("Datatype", &[DEFINED_DATATYPE]),
    ];
    let mut text = String::from("Prefix(:=<http://example.org/>)\nOntology(\n");
    for (kind, names) in names {
        text.extend(names.iter().map(|name| format!("Declaration({kind}({name}))\n")));
    }
    text + &axioms.join("\n") + "\n)\n"
}
