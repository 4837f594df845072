//! The constraints that only one version has, and the edits to blame for each.
//!
//! A shape with a target is taken apart along `sh:property`, `sh:node` and `sh:and`, since data breaks
//! it exactly if it breaks one of the pieces. A piece that the other version has too, wherever it is
//! written there, needs no further thought.

use super::formula::{Formula, Formulas, Path};
use super::graph::{closure, distinct};
use super::read::{Constraint, Shape, Shapes, word};
use crate::model::{Id, Map, Op, Set, Store};

/// Beyond so many pieces, and so deep, shapes are no longer taken apart.
const PIECES: usize = 200_000;
const DEPTH: usize = 40;

/// The part of a shape under which an edit is reported.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site {
    pub owner: Id,
    pub path: Option<Path>,
}

impl Site {
    /// Where a constraint of the shape itself belongs: under its path, if it is a property shape.
    pub fn of(&self, store: &Store, shapes: &Map<Id, Shape>, constraint: &Constraint) -> Site {
        let is_property = word(store, constraint.predicate) == "property";
        let inner = constraint.shapes.first().filter(|_| is_property);
        let path = self.path.clone().or_else(|| shapes[inner?].path.clone());
        Site { owner: self.owner, path }
    }
}

/// A node of which the formula holds breaks one version.
pub struct Goal {
    pub formula: Formula,
    pub sites: Vec<Site>,
}

/// What a site says, without what the named shapes say that it refers to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Saying {
    Target(Formula),
    Deactivated,
    Formula(Formula),
    /// A predicate, and the named shapes that its value leads to.
    About(Id, Vec<Id>),
}

#[derive(Default)]
struct Content {
    sayings: Set<Saying>,
    axioms: Vec<Id>,
}

/// The two versions, old and new, site by site.
pub struct Edited<'a> {
    versions: &'a [Shapes; 2],
    contents: [Map<Site, Content>; 2],
    /// The sites of each owner that say something else in the two.
    changed_by_owner: Map<Id, Vec<Site>>,
    /// The shapes that have names.
    named: Set<Id>,
    /// The `Iri`s of `sh:property` and `sh:closed`, if they are in use.
    property: Option<Id>,
    closed: Option<Id>,
}

/// How a piece is reached from a target.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Way {
    target: Formula,
    paths: Vec<Path>,
}

/// A named shape on some way, with the site that leads there unless it has the target itself.
type Stop = (Way, Id, Option<Site>);

struct Piece<'a> {
    goal: Formula,
    stops: Vec<Stop>,
    site: Site,
    constraint: &'a Constraint,
    is_for_new_terms: bool,
}

impl<'a> Edited<'a> {
    pub fn new(store: &Store, versions: &'a [Shapes; 2]) -> Edited<'a> {
        let shapes = versions.iter().flat_map(|version| version.by_node.keys().copied());
        let find =
            |name| store.find_leaf(Op::Iri, &format!("{}{name}", crate::model::vocabulary::SHACL));
        let mut edited = Edited {
            versions,
            contents: Default::default(),
            changed_by_owner: Map::default(),
            named: shapes.filter(|&shape| store.op(shape) == Op::Iri).collect(),
            property: find("property"),
            closed: find("closed"),
        };
        edited.contents = versions.each_ref().map(|version| edited.contents_of(store, version));
        let mut sites = Vec::from_iter(edited.contents.iter().flat_map(Map::keys).cloned());
        sites.sort_unstable();
        sites.dedup();
        for site in sites {
            let [old, new] =
                edited.contents.each_ref().map(|it| it.get(&site).map(|it| &it.sayings));
            if old != new {
                edited.changed_by_owner.entry(site.owner).or_default().push(site);
            }
        }
        edited
    }

    pub fn axioms(&self, site: &Site) -> Vec<Id> {
        let contents = self.contents.iter().filter_map(|contents| contents.get(site));
        distinct(contents.flat_map(|content| &content.axioms).copied())
    }

    fn contents_of(&self, store: &Store, version: &Shapes) -> Map<Site, Content> {
        let mut contents: Map<Site, Content> = Map::default();
        let targets_by_root: Map<Id, _> =
            version.roots.iter().map(|it| (it.0, &it.1[..])).collect();
        for (&node, shape) in &version.by_node {
            let named = self.named.contains(&node).then_some(node);
            let Some(owner) = named.or(version.owner_by_root.get(&node).copied()) else { continue };
            let own = Site { owner, path: shape.path.clone() };
            let content = contents.entry(own.clone()).or_default();
            let targets = targets_by_root.get(&node).copied().unwrap_or_default();
            content.sayings.extend(targets.iter().map(|target| Saying::Target(target.0)));
            content.sayings.extend(shape.is_deactivated.then_some(Saying::Deactivated));
            for constraint in &shape.constraints {
                let site = own.of(store, &version.by_node, constraint);
                contents.entry(site).or_default().sayings.extend(self.sayings(version, constraint));
            }
            let is_blank = |node: &Id| store.op(*node) == Op::AnonymousIndividual;
            let inside =
                |node| version.graph.about(node).iter().map(|it| it[1]).filter(is_blank).collect();
            for &[predicate, value] in version.graph.about(node) {
                let inner =
                    version.by_node.get(&value).filter(|_| Some(predicate) == self.property);
                let path = own.path.clone().or_else(|| inner?.path.clone());
                let nest = closure([value].into_iter().filter(is_blank), inside).into_iter();
                let nest = nest
                    .flat_map(|it| version.graph.about(it).iter().map(move |&[p, o]| [it, p, o]));
                let axioms =
                    nest.chain([[node, predicate, value]]).map(|it| version.axiom_by_triple[&it]);
                contents.entry(Site { owner, path }).or_default().axioms.extend(axioms);
            }
        }
        contents
    }

    /// What a constraint says, and those of the shapes without names that it links to.
    fn sayings(&self, version: &Shapes, constraint: &Constraint) -> Vec<Saying> {
        let links = |it: &Constraint| self.blank_link(it).into_iter().collect::<Vec<Id>>();
        let next = |shape| version.by_node[&shape].constraints.iter().flat_map(links).collect();
        let inner = closure(links(constraint), next).into_iter();
        let all = inner.flat_map(|shape| &version.by_node[&shape].constraints).chain([constraint]);
        all.filter(|it| self.blank_link(it).is_none()).map(|it| self.saying(version, it)).collect()
    }

    fn blank_link(&self, constraint: &Constraint) -> Option<Id> {
        constraint
            .shapes
            .first()
            .copied()
            .filter(|it| constraint.is_link && !self.named.contains(it))
    }

    fn saying(&self, version: &Shapes, constraint: &Constraint) -> Saying {
        let named = self.reached(version, &constraint.shapes, false);
        if named.is_empty() && Some(constraint.predicate) != self.closed {
            Saying::Formula(constraint.formula)
        } else {
            Saying::About(constraint.predicate, named)
        }
    }

    /// The named shapes among some shapes and those that they refer to, in order of id.
    fn reached(&self, version: &Shapes, shapes: &[Id], passes_names: bool) -> Vec<Id> {
        let next = |shape: Id| {
            let constraints = version.by_node[&shape].constraints.iter();
            let constraints = constraints.filter(|_| passes_names || !self.named.contains(&shape));
            constraints.flat_map(|constraint| &constraint.shapes).copied().collect()
        };
        let all = closure(shapes.iter().copied(), next).into_iter();
        distinct(all.filter(|shape| self.named.contains(shape)))
    }

    /// The ways to break the old version that the new one may allow, and the other way round.
    pub fn goals(&self, formulas: &mut Formulas) -> [Vec<Goal>; 2] {
        let walks = [0, 1].map(|at| {
            let (pieces, stops, seen) = Default::default();
            let mut walk = Walk { edited: self, at, formulas, pieces, stops, seen };
            walk.run();
            (walk.pieces, walk.seen)
        });
        [0, 1].map(|at| {
            let (others, seen) = &walks[1 - at];
            let shared: Set<Formula> = others.iter().map(|piece| piece.goal).collect();
            let own =
                walks[at].0.iter().filter(|it| !it.is_for_new_terms && !shared.contains(&it.goal));
            own.map(|it| Goal { formula: it.goal, sites: self.blame(at, it, seen) }).collect()
        })
    }

    fn is_changed(&self, site: &Site) -> bool {
        self.changed_by_owner.get(&site.owner).is_some_and(|sites| sites.contains(site))
    }

    /// The sites whose edits give one version a piece that the other lacks. `seen` are the other's stops.
    fn blame(&self, at: usize, piece: &Piece, seen: &Set<(Way, Id)>) -> Vec<Site> {
        let (version, other) = (&self.versions[at], &self.versions[1 - at]);
        // The other version does not come this way at all.
        for (way, shape, link) in &piece.stops {
            let own = Site { owner: *shape, path: version.by_node[shape].path.clone() };
            match link {
                _ if seen.contains(&(way.clone(), *shape)) => {}
                Some(link) if self.is_changed(link) => return vec![link.clone()],
                _ if other.by_node.contains_key(shape) && self.is_changed(&own) => {
                    return vec![own];
                }
                _ => {}
            }
        }
        let saying = self.saying(version, piece.constraint);
        let is_new =
            !self.contents[1 - at].get(&piece.site).is_some_and(|it| it.sayings.contains(&saying));
        let mut sites = Vec::from_iter(is_new.then(|| piece.site.clone()));
        let changed = |owner| self.changed_by_owner.get(&owner).into_iter().flatten().cloned();
        if Some(piece.constraint.predicate) == self.closed && !is_new {
            // A closed shape allows the properties that it has shapes for.
            let is_lone = |site: &Site| self.contents.iter().any(|it| !it.contains_key(site));
            sites.extend(changed(piece.site.owner).filter(is_lone));
        }
        let reached = self.reached(version, &piece.constraint.shapes, true).into_iter();
        sites.extend(reached.filter(|shape| other.by_node.contains_key(shape)).flat_map(changed));
        if sites.is_empty() && !self.is_changed(&piece.site) {
            // Qualified shapes can depend on their siblings.
            sites.extend(changed(piece.site.owner).filter(|_| piece.constraint.shapes.len() > 1));
        }
        if sites.is_empty() {
            sites.push(piece.site.clone());
        }
        sites
    }
}

/// Takes the shapes of one version apart.
struct Walk<'a, 'b> {
    edited: &'b Edited<'a>,
    at: usize,
    formulas: &'b mut Formulas,
    pieces: Vec<Piece<'a>>,
    /// Those on the current way.
    stops: Vec<Stop>,
    seen: Set<(Way, Id)>,
}

impl<'a> Walk<'a, '_> {
    fn run(&mut self) {
        let versions @ [old, new] = self.edited.versions;
        let version = &versions[self.at];
        for (root, targets) in &version.roots {
            let first = self.pieces.len();
            let site = Site {
                owner: version.owner_by_root[root],
                path: version.by_node[root].path.clone(),
            };
            for &(target, _) in targets {
                self.visit(*root, &Way { target, paths: Vec::new() }, (&site, true), None, 0);
            }
            let is_new = |&(_, term): &(Formula, Id)| {
                !old.mentioned[term.index()] && new.described.contains(&term)
            };
            if self.at == 1 && !old.by_node.contains_key(root) && targets.iter().all(is_new) {
                self.pieces[first..].iter_mut().for_each(|piece| piece.is_for_new_terms = true);
            }
        }
    }

    /// `is_own` if the shape is the one that the site is named after.
    fn visit(
        &mut self,
        node: Id,
        way: &Way,
        (site, is_own): (&Site, bool),
        link: Option<Site>,
        depth: usize,
    ) {
        let Edited { versions, named, property, .. } = self.edited;
        let (version, other) = (&versions[self.at], &versions[1 - self.at]);
        let shape: &'a Shape = &version.by_node[&node];
        let stops = self.stops.len();
        if named.contains(&node) && !shape.is_deactivated {
            self.seen.insert((way.clone(), node));
            self.stops.push((way.clone(), node, link));
        }
        for constraint in &shape.constraints {
            let inner = constraint.shapes.first().map(|inner| (*inner, &version.by_node[inner]));
            let mut site = site.clone();
            if is_own && site.path.is_none() && Some(constraint.predicate) == *property {
                site.path = inner.and_then(|(_, inner)| inner.path.clone());
            }
            // A named shape that says the same in both versions can stay whole.
            let differs = |(node, own): &(Id, &Shape)| {
                !named.contains(node)
                    || other.by_node.get(node).is_none_or(|it| it.formula != own.formula)
            };
            let has_room = depth < DEPTH && self.pieces.len() < PIECES;
            if let Some((inner, own)) =
                inner.filter(|it| constraint.is_link && has_room && differs(it))
            {
                let mut way = way.clone();
                way.paths.extend(shape.path.clone());
                if named.contains(&inner) {
                    let own = Site { owner: inner, path: own.path.clone() };
                    self.visit(inner, &way, (&own, true), Some(site), depth + 1);
                } else {
                    self.visit(inner, &way, (&site, false), None, depth + 1);
                }
            } else {
                let formulas = &mut *self.formulas;
                let broken = formulas.not(constraint.formula);
                let broken =
                    way.paths.iter().rev().fold(broken, |rest, it| formulas.at_least(1, it, rest));
                let (goal, stops) = (formulas.all(vec![way.target, broken]), self.stops.clone());
                let piece = Piece { goal, stops, site, constraint, is_for_new_terms: false };
                self.pieces.extend((goal != Formula::FALSE).then_some(piece));
            }
        }
        self.stops.truncate(stops);
    }
}
