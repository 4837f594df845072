//! From the triples of a shapes graph to formulas.
//!
//! What cannot be evaluated is kept as an opaque formula that spells it out: SPARQL, a constraint
//! component of the file's own, a shape that leads back to itself, and whatever is ill-formed.

use std::cmp::Ordering;

use super::formula::{Form, Formula, Formulas, Pairing, Path};
use super::goals::Site;
use super::graph::{self, Graph, Triple, closure, distinct};
use super::values::{self, Bound, NodeKind, Test};
use crate::model::vocabulary::{self, OWL, RDF, RDFS, SHACL};
use crate::model::{Id, Map, Ontology, Op, Set, Store, components};

/// The parts that a path may have.
const PATH_PARTS: usize = 100;

/// The words of SHACL that have no bearing on whether data conforms.
const IDLE: [&str; 8] = [
    "name",
    "description",
    "order",
    "group",
    "defaultValue",
    "message",
    "severity",
    "labelTemplate",
];
/// Those that are read along with another.
const AUXILIARY: [&str; 7] = [
    "path",
    "deactivated",
    "flags",
    "ignoredProperties",
    "qualifiedMinCount",
    "qualifiedMaxCount",
    "qualifiedValueShapesDisjoint",
];
const CONSTRAINTS: &str = "class datatype nodeKind minCount maxCount minExclusive minInclusive \
    maxExclusive maxInclusive minLength maxLength pattern languageIn uniqueLang equals disjoint lessThan \
    lessThanOrEquals not and or xone node property qualifiedValueShape closed hasValue in sparql";
/// What SHACL's advanced features and the drafts of SHACL 1.2 add. Validators pass over any other word.
const EXTENSIONS: &str = "rule expression js values memberShape minListLength maxListLength \
    uniqueMembers singleLine someValue reifierShape reificationRequired nodeByExpression rootClass \
    subsetOf uniqueValuesFor";

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Each focus node of the target must meet the constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    pub target: Formula,
    pub constraint: Formula,
}

/// What one triple about a shape asks of a focus node.
#[derive(Clone)]
pub struct Constraint {
    pub formula: Formula,
    pub predicate: Id,
    /// The shapes that it refers to.
    pub shapes: Vec<Id>,
    /// It asks no more than that each value node conforms to its one shape.
    pub is_link: bool,
}

#[derive(Clone)]
pub struct Shape {
    pub path: Option<Path>,
    /// Empty if it is deactivated.
    pub constraints: Vec<Constraint>,
    pub formula: Formula,
    pub is_deactivated: bool,
}

/// The shapes of one version that have a name or a target, and those that they lead to.
pub struct Shapes {
    pub graph: Graph,
    pub axiom_by_triple: Map<Triple, Id>,
    pub by_node: Map<Id, Shape>,
    /// The shapes with targets. Each target has its formula and its term.
    pub roots: Vec<(Id, Vec<(Formula, Id)>)>,
    /// For each of those, the term under which it is reported.
    pub owner_by_root: Map<Id, Id>,
    pub units: Vec<Unit>,
    /// Where each unit is written.
    pub sites: Vec<Site>,
    /// For each [`Id::index`], whether the version mentions it.
    pub mentioned: Vec<bool>,
    /// The `Iri`s that it declares or says something about.
    pub described: Set<Id>,
}

/// The local name of a term of SHACL; empty for any other.
pub fn word(store: &Store, iri: Id) -> &str {
    store.text(iri).strip_prefix(SHACL).unwrap_or_default()
}

pub fn axioms(store: &Store, version: &Ontology) -> Vec<Id> {
    let stated = || version.statements.iter().map(|statement| statement.axiom);
    let triples = || stated().filter_map(|axiom| Some((graph::assertion(store, axiom)?, axiom)));
    let with = |name| triples().map(|it| it.0).filter(move |it| word(store, it[1]) == name);
    let described = triples().map(|it| it.0).filter(|it| !word(store, it[1]).is_empty());
    let described: Set<Id> = described.map(|triple| triple[0]).collect();
    let parameters: Set<Id> = with("parameter").map(|triple| triple[2]).collect();
    let own: Set<Id> =
        with("path").filter(|it| parameters.contains(&it[0])).map(|it| it[2]).collect();
    let bears = |&([_, predicate, _], _): &(Triple, Id)| match word(store, predicate) {
        "" => {
            own.contains(&predicate)
                || matches!(store.text(predicate).strip_prefix(RDF), Some("first" | "rest"))
        }
        name => !IDLE.contains(&name),
    };
    // A shape that is a class has its instances for a target.
    let makes_target = |&axiom: &Id| match (store.op(axiom), store.args(axiom)) {
        (Op::Declaration, &[it]) => {
            store.op(it) == Op::Class && described.contains(&store.iri_of(it))
        }
        _ => false,
    };
    let bearing = triples().filter(bears).map(|it| it.1).chain(stated().filter(makes_target));
    distinct(bearing.filter(|_| !described.is_empty()))
}

impl Shapes {
    pub fn read(store: &mut Store, formulas: &mut Formulas, version: &Ontology) -> Shapes {
        let typing = formulas.typing;
        let classes = [format!("{OWL}Class"), format!("{RDFS}Class")].map(|iri| store.iri(&iri));
        let (mut triples, mut described) = (Vec::new(), Set::default());
        for axiom in version.statements.iter().map(|statement| statement.axiom) {
            let triple = match (store.op(axiom), store.args(axiom)) {
                (Op::Declaration, &[entity]) => {
                    described.insert(store.iri_of(entity));
                    let is_class = store.op(entity) == Op::Class;
                    is_class.then(|| [store.iri_of(entity), typing.is_a, classes[0]])
                }
                _ => typing.triple(store, axiom),
            };
            triples.extend(triple.map(|triple| (triple, axiom)));
        }
        described.extend(triples.iter().map(|(triple, _)| triple[0]));
        let graph = Graph::new(triples.iter().map(|&(triple, _)| triple));
        let mut reader = Reader::new(store, formulas, &graph, &triples);

        let described_shapes = triples.iter().filter(|it| !word(store, it.0[1]).is_empty());
        let mut candidates = distinct(described_shapes.map(|(triple, _)| triple[0]));
        candidates.sort_by_key(|&node| store.text(node));
        let targeted = candidates.iter().map(|&node| (node, reader.targets(node, classes)));
        let roots: Vec<_> = targeted.filter(|(_, targets)| !targets.is_empty()).collect();
        candidates.retain(|&node| store.op(node) == Op::Iri);
        candidates.extend(roots.iter().map(|root| root.0));
        reader.read_all(&candidates);
        let by_node = reader.by_node;

        let is_named = |node: Id| store.op(node) == Op::Iri;
        let holders = triples.iter().rev().map(|it| it.0).filter(|it| is_named(it[0]));
        let holder_by_node: Map<Id, Id> = holders.map(|it| (it[2], it[0])).collect();
        let owner = |(node, targets): &(Id, Vec<(Formula, Id)>)| {
            let others =
                holder_by_node.get(node).copied().into_iter().chain(targets.iter().map(|it| it.1));
            (*node, [*node].into_iter().chain(others).find(|&it| is_named(it)).unwrap_or(*node))
        };
        let owner_by_root: Map<Id, Id> = roots.iter().map(owner).collect();
        let (mut units, mut sites) = (Vec::new(), Vec::new());
        for (node, targets) in &roots {
            let shape = &by_node[node];
            let own = Site { owner: owner_by_root[node], path: shape.path.clone() };
            for (&(target, _), one) in
                targets.iter().flat_map(|it| shape.constraints.iter().map(move |one| (it, one)))
            {
                units.push(Unit { target, constraint: one.formula });
                sites.push(own.of(store, &by_node, one));
            }
        }
        Shapes {
            axiom_by_triple: triples.into_iter().collect(),
            mentioned: version.parts(store),
            graph,
            by_node,
            roots,
            owner_by_root,
            units,
            sites,
            described,
        }
    }

    /// Units which ask that an instance of a class is typed with its superclasses too, as far as the
    /// shapes of some versions speak of those.
    pub fn hierarchy(&self, formulas: &mut Formulas, versions: &[Shapes]) -> Vec<Unit> {
        let units = versions.iter().flat_map(|version| &version.units);
        let units = units.filter(|unit| unit.constraint != Formula::TRUE);
        let classes = formulas.mentions(units.flat_map(|it| [it.target, it.constraint])).classes;
        let (is_below, known) = (formulas.typing.is_below, Set::from_iter(&classes));
        let mut units = Vec::new();
        for &class in &classes {
            let above = closure([class], |class| self.graph.objects(class, is_below).collect());
            for above in above.into_iter().skip(1).filter(|above| known.contains(above)) {
                let [target, constraint] = [class, above].map(|it| formulas.add(Form::Class(it)));
                units.push(Unit { target, constraint });
            }
        }
        units
    }
}

struct Reader<'a> {
    store: &'a Store,
    formulas: &'a mut Formulas,
    graph: &'a Graph,
    by_node: Map<Id, Shape>,
    /// While shapes that lead back to each other are read: what stands for each reference among them.
    stand_ins: Map<Id, Formula>,
    /// The constraint components that the file defines, by each of their parameters.
    components_by_parameter: Map<Id, Vec<Id>>,
    /// The prefixes that SPARQL queries may use, each with its namespace.
    prefixes: Vec<(&'a str, &'a str)>,
}

impl<'a> Reader<'a> {
    fn new(
        store: &'a Store,
        formulas: &'a mut Formulas,
        graph: &'a Graph,
        triples: &[(Triple, Id)],
    ) -> Reader<'a> {
        let (by_node, stand_ins, components_by_parameter, prefixes) = Default::default();
        let mut reader = Reader {
            store,
            formulas,
            graph,
            by_node,
            stand_ins,
            components_by_parameter,
            prefixes,
        };
        for &([subject, predicate, object], _) in triples {
            match word(store, predicate) {
                "parameter" => {
                    for path in reader
                        .values(object, "path")
                        .into_iter()
                        .filter(|&it| word(store, it).is_empty())
                    {
                        reader.components_by_parameter.entry(path).or_default().push(subject);
                    }
                }
                "prefix" => {
                    let namespaces = reader.values(subject, "namespace").into_iter();
                    reader
                        .prefixes
                        .extend(namespaces.map(|it| (store.text(object), store.text(it))));
                }
                _ => {}
            }
        }
        reader.prefixes.sort_unstable();
        reader.prefixes.dedup();
        reader
    }

    fn values(&self, node: Id, name: &str) -> Vec<Id> {
        let about = self.graph.about(node).iter();
        about.filter(|said| word(self.store, said[0]) == name).map(|said| said[1]).collect()
    }

    fn is_true(&self, value: Id) -> bool {
        self.store.text(value) == "true"
            && values::datatype(self.store, value) == vocabulary::BOOLEAN
    }

    fn is_set(&self, node: Id, name: &str) -> bool {
        self.values(node, name).into_iter().any(|value| self.is_true(value))
    }

    fn iri(&self, node: Id) -> Option<Id> {
        (self.store.op(node) == Op::Iri).then_some(node)
    }

    fn number(&self, literal: Id) -> Option<usize> {
        (self.store.op(literal) == Op::Literal).then(|| self.store.text(literal).parse().ok())?
    }

    fn list(&self, mut cell: Id) -> Option<Vec<Id>> {
        let name = |iri| self.store.text(iri).strip_prefix(RDF);
        let (mut items, mut seen) = (Vec::new(), Set::default());
        while name(cell) != Some("nil") {
            let only = |wanted| {
                let mut found =
                    self.graph.about(cell).iter().filter(|it| name(it[0]) == Some(wanted));
                found.next().filter(|_| found.next().is_none()).map(|said| said[1])
            };
            items.push(only("first").filter(|_| seen.insert(cell))?);
            cell = only("rest")?;
        }
        Some(items)
    }

    fn path(&self, node: Id, room: &mut usize) -> Option<Path> {
        *room = room.checked_sub(1)?;
        let mut each = |list| {
            let items = self.list(list).filter(|items| items.len() > 1)?;
            items.into_iter().map(|item| self.path(item, room)).collect::<Option<Vec<Path>>>()
        };
        let words = Vec::from_iter(
            self.graph.about(node).iter().filter(|it| !word(self.store, it[0]).is_empty()),
        );
        match words[..] {
            _ if self.iri(node).is_some() => Some(Path::Forward(node)),
            // The W3C's tests read a list as a sequence, whatever else is said of it.
            _ if self.list(node).is_some() => each(node).map(Path::Sequence),
            [&[predicate, value]] => Some(match word(self.store, predicate) {
                "alternativePath" => {
                    let mut ways = each(value)?;
                    ways.sort_by_cached_key(|way| way.text(&|iri| self.store.text(iri).to_owned()));
                    Path::Alternative(ways)
                }
                "inversePath" => self.path(value, room)?.inverse(),
                "zeroOrOnePath" => Path::ZeroOrOne(self.path(value, room)?.into()),
                "zeroOrMorePath" => Path::ZeroOrMore(self.path(value, room)?.into()),
                "oneOrMorePath" => Path::OneOrMore(self.path(value, room)?.into()),
                _ => return None,
            }),
            _ => None,
        }
    }

    /// The error is for a path that is ill-formed.
    fn path_of(&self, shape: Id) -> Result<Option<Path>, ()> {
        match self.values(shape, "path")[..] {
            [] => Ok(None),
            [path] => self.path(path, &mut { PATH_PARTS }).map(Some).ok_or(()),
            _ => Err(()),
        }
    }

    fn targets(&mut self, node: Id, classes: [Id; 2]) -> Vec<(Formula, Id)> {
        let mut found = Vec::new();
        let types = self.graph.classes(self.formulas.typing, node);
        if self.iri(node).is_some() && classes.iter().any(|class| types.contains(class)) {
            found.push((self.formulas.add(Form::Class(node)), node));
        }
        for &[predicate, term] in self.graph.about(node) {
            let target = match word(self.store, predicate) {
                "targetClass" => self.formulas.add(Form::Class(term)),
                "targetNode" => self.formulas.test(Test::In(vec![term])),
                "targetSubjectsOf" => {
                    self.formulas.at_least(1, &Path::Forward(term), Formula::TRUE)
                }
                "targetObjectsOf" => {
                    self.formulas.at_least(1, &Path::Backward(term), Formula::TRUE)
                }
                "target" | "targetWhere" => {
                    let elsewhere =
                        self.formulas.add(Form::Extension(self.spelt(&[[predicate, term]])));
                    self.formulas.not(elsewhere)
                }
                _ => continue,
            };
            found.push((target, term));
        }
        found.sort_unstable();
        found.dedup_by_key(|target| target.0);
        found
    }

    /// The qualified shapes of the other property shapes of those shapes that have this one.
    fn siblings(&self, shape: Id, own: Id) -> Vec<Id> {
        let property = self.store.find_leaf(Op::Iri, &format!("{SHACL}property"));
        let property = property.filter(|_| self.is_set(shape, "qualifiedValueShapesDisjoint"));
        let parents = property.map_or(&[][..], |property| self.graph.subjects(property, shape));
        let others = parents.iter().flat_map(|&parent| self.values(parent, "property"));
        distinct(
            others.flat_map(|it| self.values(it, "qualifiedValueShape")).filter(|&it| it != own),
        )
    }

    /// The shapes that one triple about a shape refers to.
    fn referred(&self, shape: Id, [predicate, value]: [Id; 2]) -> Vec<Id> {
        match word(self.store, predicate) {
            "node" | "property" | "not" => vec![value],
            "and" | "or" | "xone" => self.list(value).unwrap_or_default(),
            "qualifiedValueShape" => [vec![value], self.siblings(shape, value)].concat(),
            _ => Vec::new(),
        }
    }

    /// Reads each shape after those that it refers to.
    fn read_all(&mut self, roots: &[Id]) {
        let next = |shape: Id| -> Vec<Id> {
            let about =
                self.graph.about(shape).iter().filter(|_| !self.is_set(shape, "deactivated"));
            about.flat_map(|&said| self.referred(shape, said)).collect()
        };
        let groups = components(roots, next).into_iter();
        let groups =
            Vec::from_iter(groups.map(|it| (it.len() > 1 || next(it[0]).contains(&it[0]), it)));
        for (is_loop, group) in groups {
            if is_loop {
                self.read_loop(&group);
            } else {
                let shape = self.shape(group[0]);
                self.by_node.insert(group[0], shape);
            }
        }
    }

    /// SHACL leaves open what shapes mean that lead back to each other. So a reference to one is
    /// opaque, and its text holds all that any of them says.
    fn read_loop(&mut self, group: &[Id]) {
        let mut named: Vec<Id> = distinct(group.iter().filter_map(|&node| self.iri(node)));
        let mut order = self.between(group, &named);
        if order.len() != group.len() {
            (named, order) = (distinct(group.iter().copied()), group.to_vec());
        }
        let mut whole = Formula::TRUE;
        for _ in 0..2 {
            for &node in &named {
                let opaque = self.formulas.add(Form::Opaque(format!("{node:?} within {whole:?}")));
                self.stand_ins.insert(node, opaque);
            }
            for &node in &order {
                let shape = self.shape(node);
                self.by_node.insert(node, shape);
            }
            let said = Vec::from_iter(named.iter().map(|node| (node, self.by_node[node].formula)));
            whole = self.formulas.add(Form::Opaque(format!("{said:?}")));
        }
        self.stand_ins.clear();
    }

    /// The members of a loop in an order for reading, once the references to the `named` are cut.
    /// Those that still form a loop are left out.
    fn between(&self, group: &[Id], named: &[Id]) -> Vec<Id> {
        let inner: Set<Id> =
            group.iter().copied().filter(|it| named.binary_search(it).is_err()).collect();
        let next = |shape: Id| -> Vec<Id> {
            let all = self.graph.about(shape).iter().flat_map(|&said| self.referred(shape, said));
            all.filter(|other| inner.contains(other)).collect()
        };
        let groups = components(group, next).into_iter();
        groups.filter(|it| it.len() == 1 && !next(it[0]).contains(&it[0])).flatten().collect()
    }

    fn reference(&self, shape: Id) -> Formula {
        self.stand_ins.get(&shape).copied().unwrap_or_else(|| self.by_node[&shape].formula)
    }

    fn shape(&mut self, node: Id) -> Shape {
        let (store, about) = (self.store, self.graph.about(node));
        let (is_deactivated, path) = (self.is_set(node, "deactivated"), self.path_of(node));
        let mut constraints = Vec::new();
        for &said @ [predicate, _] in about.iter().filter(|_| !is_deactivated) {
            let name = word(store, predicate);
            let is_constraint = match name {
                "" => self.components_by_parameter.contains_key(&predicate),
                _ => is_among(CONSTRAINTS, name) || is_among(EXTENSIONS, name),
            };
            if !is_constraint {
                continue;
            }
            let shapes = self.referred(node, said);
            if let Ok(path) = &path
                && ["node", "property", "and"].contains(&name)
                && !shapes.is_empty()
                && shapes.iter().all(|&shape| !store.op(shape).is_literal())
            {
                for shape in shapes {
                    let formula = self.formulas.each(path.as_ref(), self.reference(shape));
                    let is_link = !self.stand_ins.contains_key(&shape);
                    constraints.push(Constraint {
                        formula,
                        predicate,
                        shapes: vec![shape],
                        is_link,
                    });
                }
                continue;
            }
            let read = path
                .as_ref()
                .ok()
                .and_then(|path| self.constraint(node, path.as_ref(), said, &shapes));
            let formula = read.unwrap_or_else(|| self.opaque(node, said, &shapes));
            constraints.push(Constraint { formula, predicate, shapes, is_link: false });
        }
        let formula = self.formulas.all(constraints.iter().map(|one| one.formula).collect());
        Shape { path: path.unwrap_or_default(), constraints, formula, is_deactivated }
    }

    /// `None` if it cannot be evaluated.
    fn constraint(
        &mut self,
        node: Id,
        path: Option<&Path>,
        [predicate, value]: [Id; 2],
        shapes: &[Id],
    ) -> Option<Formula> {
        let name = word(self.store, predicate);
        let operands: Vec<Formula> = shapes.iter().map(|&shape| self.reference(shape)).collect();
        let own = Path::Sequence(Vec::new());
        let pair = |reader: &mut Self, pairing, path: &Path| {
            let (mut path, mut other) = (path.clone(), reader.iri(value)?);
            // These two say the same either way round.
            if let (Pairing::Equals | Pairing::Disjoint, Path::Forward(one)) = (pairing, &mut path)
            {
                (*one, other) = (other.min(*one), other.max(*one));
            }
            Some(reader.formulas.add(Form::Pair(pairing, path, other)))
        };
        let of_each = match name {
            "minCount" => {
                return Some(self.formulas.at_least(self.number(value)?, path?, Formula::TRUE));
            }
            "maxCount" => {
                return Some(self.formulas.at_most(self.number(value)?, path?, Formula::TRUE));
            }
            "equals" => return pair(self, Pairing::Equals, path.unwrap_or(&own)),
            "disjoint" => return pair(self, Pairing::Disjoint, path.unwrap_or(&own)),
            "lessThan" => return pair(self, Pairing::LessThan, path?),
            "lessThanOrEquals" => return pair(self, Pairing::LessThanOrEquals, path?),
            "uniqueLang" | "closed" if !self.is_true(value) => {
                return (self.store.text(value) == "false").then_some(Formula::TRUE);
            }
            "uniqueLang" => return Some(self.formulas.add(Form::UniqueLanguage(path?.clone()))),
            "qualifiedValueShape" => return self.qualified(node, path?, &operands),
            "sparql" => return self.is_set(value, "deactivated").then_some(Formula::TRUE),
            "hasValue" => {
                let is_it = self.formulas.test(Test::In(vec![value]));
                return Some(path.map_or(is_it, |path| self.formulas.at_least(1, path, is_it)));
            }
            "closed" => self.closed(node)?,
            "not" => self.formulas.not(operands[0]),
            "and" => self.list(value).map(|_| self.formulas.all(operands))?,
            "or" => self.list(value).map(|_| self.formulas.any(operands))?,
            "xone" => self.list(value).map(|_| self.formulas.one(operands))?,
            "class" => self.formulas.add(Form::Class(self.iri(value)?)),
            _ => self.test(node, name, value)?,
        };
        Some(self.formulas.each(path, of_each))
    }

    /// A constraint that looks at one value alone.
    fn test(&mut self, node: Id, name: &str, value: Id) -> Option<Formula> {
        let store = self.store;
        let range = |side, is_inclusive| {
            let bound = Bound { limit: value, side, is_inclusive };
            store.op(value).is_literal().then_some(vec![Test::Range(bound)])
        };
        let blank = self.formulas.test(Test::Kind(NodeKind::Blank));
        let has_text = self.formulas.not(blank);
        let options = match name {
            // One validator reads these two as wildcards.
            "datatype" if store.text(value).starts_with(RDFS) => return None,
            "datatype" => vec![Test::Datatype(self.iri(value)?)],
            "minInclusive" => range(Ordering::Greater, true)?,
            "minExclusive" => range(Ordering::Greater, false)?,
            "maxInclusive" => range(Ordering::Less, true)?,
            "maxExclusive" => range(Ordering::Less, false)?,
            "in" => vec![Test::In(distinct(self.list(value)?))],
            "languageIn" => {
                let ranges = self.list(value)?.into_iter();
                ranges.map(|range| Test::Language(store.text(range).to_ascii_lowercase())).collect()
            }
            "nodeKind" => {
                let kind = |name| match name {
                    "IRI" => Some(Test::Kind(NodeKind::Iri)),
                    "BlankNode" => Some(Test::Kind(NodeKind::Blank)),
                    "Literal" => Some(Test::Kind(NodeKind::Literal)),
                    _ => None,
                };
                word(store, value).split("Or").map(kind).collect::<Option<_>>()?
            }
            // Validators differ on whether a blank node has a length of at least 0.
            "minLength" if self.number(value)? == 0 => {
                let disputed = self.formulas.add(Form::Opaque("a blank node has a length".into()));
                return Some(self.formulas.any(vec![has_text, disputed]));
            }
            "minLength" => vec![Test::Length(self.number(value)?)],
            "maxLength" => {
                let longer =
                    self.formulas.test(Test::Length(self.number(value)?.saturating_add(1)));
                let is_short = self.formulas.not(longer);
                return Some(self.formulas.all(vec![has_text, is_short]));
            }
            "pattern" => {
                let flags: String =
                    self.values(node, "flags").iter().map(|&it| store.text(it)).collect();
                return Some(self.formulas.pattern(store.text(value), &flags));
            }
            _ => return None,
        };
        let options = options.into_iter().map(|test| self.formulas.test(test)).collect();
        Some(self.formulas.any(options))
    }

    /// `operands` are the qualified shape and its siblings.
    fn qualified(&mut self, node: Id, path: &Path, operands: &[Formula]) -> Option<Formula> {
        let siblings = self.formulas.any(operands[1..].to_vec());
        let no_sibling = self.formulas.not(siblings);
        let (filler, mut limits) = (self.formulas.all(vec![operands[0], no_sibling]), Vec::new());
        for least in self.values(node, "qualifiedMinCount") {
            limits.push(self.formulas.at_least(self.number(least)?, path, filler));
        }
        for most in self.values(node, "qualifiedMaxCount") {
            limits.push(self.formulas.at_most(self.number(most)?, path, filler));
        }
        Some(self.formulas.all(limits))
    }

    fn closed(&mut self, node: Id) -> Option<Formula> {
        let paths =
            self.values(node, "property").into_iter().flat_map(|it| self.values(it, "path"));
        let mut allowed: Vec<Id> = paths.filter_map(|path| self.iri(path)).collect();
        for list in self.values(node, "ignoredProperties") {
            allowed.extend(self.list(list)?);
        }
        Some(self.formulas.add(Form::Closed(distinct(allowed))))
    }

    /// A formula that is the same for two constraints only if all that they depend on is.
    fn opaque(&mut self, node: Id, said @ [predicate, _]: [Id; 2], shapes: &[Id]) -> Formula {
        let name = word(self.store, predicate);
        let components =
            self.components_by_parameter.get(&predicate).map_or(&[][..], Vec::as_slice);
        let is_beside = |&&[other, _]: &&[Id; 2]| {
            AUXILIARY.contains(&word(self.store, other))
                || self.components_by_parameter.contains_key(&other)
        };
        let mut all = Vec::from_iter(self.graph.about(node).iter().filter(is_beside).copied());
        all.push(said);
        all.extend(components.iter().map(|&component| [predicate, component]));
        let operands = Vec::from_iter(shapes.iter().map(|&shape| self.reference(shape)));
        let text = format!("{} {operands:?}", self.spelt(&all));
        let is_extension = is_among(EXTENSIONS, name);
        self.formulas.add(if is_extension { Form::Extension(text) } else { Form::Opaque(text) })
    }

    /// Some predicates and objects with all that SHACL says below them, in a text that depends
    /// neither on the order of the triples nor on the labels of blank nodes.
    fn spelt(&self, top: &[[Id; 2]]) -> String {
        let store = self.store;
        let bears = |&&[predicate, _]: &&[Id; 2]| match word(store, predicate) {
            "" => {
                store.text(predicate).starts_with(RDF) && predicate != self.formulas.typing.is_a
                    || self.components_by_parameter.contains_key(&predicate)
            }
            name => !IDLE.contains(&name) && name != "prefixes",
        };
        // A class or a property that a constraint names may be a shape too, which is no part of it.
        let leads_on = |[predicate, value]: [Id; 2]| {
            self.iri(value).is_none()
                || !["path", "class", "datatype"].contains(&word(store, predicate))
        };
        let below = |node| self.graph.about(node).iter().filter(bears).copied();
        let next = |node| below(node).filter(|&said| leads_on(said)).map(|said| said[1]).collect();
        let starts = Vec::from_iter(top.iter().filter(|&&said| leads_on(said)).map(|said| said[1]));
        let mut number_by_node: Map<Id, u64> = Map::default();
        let number = |numbers: &Map<Id, u64>, said: &mut dyn Iterator<Item = [Id; 2]>| {
            let part = |[predicate, value]: [Id; 2]| {
                let is_new =
                    numbers.contains_key(&value) && store.op(value) == Op::AnonymousIndividual;
                (predicate, (!is_new).then_some(value), numbers.get(&value).copied())
            };
            let mut parts = Vec::from_iter(said.map(part));
            parts.sort_unstable();
            std::hash::BuildHasher::hash_one(&foldhash::quality::FixedState::default(), parts)
        };
        let mut used: Vec<&(&str, &str)> = Vec::new();
        for group in components(&starts, next) {
            // The members of a loop are known by their labels, and each by all that the loop says.
            let own =
                Vec::from_iter(group.iter().map(|&it| number(&number_by_node, &mut below(it))));
            let sum = own.iter().fold(0, |sum: u64, &one| sum.wrapping_add(one));
            number_by_node
                .extend(group.iter().zip(own).map(|(&node, own)| (node, own.rotate_left(7) ^ sum)));
            for text in
                group.iter().filter(|&&it| store.op(it).is_literal()).map(|&it| store.text(it))
            {
                used.extend(
                    self.prefixes.iter().filter(|(name, _)| text.contains(&format!("{name}:"))),
                );
            }
        }
        used.sort_unstable();
        format!("{} {used:?}", number(&number_by_node, &mut top.iter().copied()))
    }
}
