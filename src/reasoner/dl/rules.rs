//! The normal form that the tableau runs: rules over atoms.
//!
//! These are the DL-clauses of Motik, Shearer and Horrocks (section 4.1), cut into steps that each
//! look at one node, or at one node and its neighbours. An atom may imply others, may join with a
//! partner to imply their conjunction, and has one [`Meaning`].

use std::sync::Arc;

use super::datatypes::{Value, ValueSet};
use super::paths::Paths;
use super::roles::{Role, Roles};
use super::swrl::Clause;
use crate::model::{Id, Map, Set};

/// With more cases than this, it is quicker to look for one in a label than the other way round.
const MOST_LISTED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

impl Atom {
    /// Holds of every node without being written there.
    pub const TRUE: Atom = Atom(0);
    pub const FALSE: Atom = Atom(1);
    /// Written on every node that is no data value.
    pub const THING: Atom = Atom(2);
    /// Holds of the individuals that have a name, which are those that keys and clauses apply to.
    pub const NAMED: Atom = Atom(3);
    /// Marks a place where an axiom outside OWL 2 DL may be broken: a graph that has it is not
    /// known to be a model.
    pub const UNCHECKED: Atom = Atom(4);
    /// Marks a context for which the saturation finds neither a model nor a clash.
    pub const STUCK: Atom = Atom(5);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The axiom that a rule comes from; `None` for a rule that only defines a helper atom.
pub type Origin = Option<Id>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Restriction {
    pub count: u32,
    pub role: Role,
    pub filler: Atom,
}

/// What an atom demands of a node that has it.
#[derive(Clone, Debug)]
pub enum Meaning {
    /// Nothing but what its rules say.
    Plain,
    Class(Id),
    /// To be this individual.
    Individual,
    /// To be this data value, of which it is not known which it is.
    Constant,
    /// To be another data value than the constant.
    OtherThan(Atom),
    /// To have one of these atoms.
    Or(Arc<[Atom]>),
    /// Each node at the end of a path of the role has the atom.
    All(Role, Atom),
    AtLeast(Restriction),
    /// Every neighbour that counts is sure to have the filler, so none needs to be guessed.
    AtMost(Restriction),
    Loop(Role),
    NoLoop(Role),
    /// To be in a set of `Rules::value_sets`.
    Values(u32),
    /// Nothing: it records that the role leads from the node to this named individual.
    PathTo(Role, Atom),
    /// Nothing: the saturation keeps it among the atoms of a context.
    Note(Note),
}

/// A successor is known by an existential that it satisfies, and the parent as [`Atom::TRUE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Note {
    /// This atom is not to be guessed.
    Not(Atom),
    /// The successor has the note.
    Along(Atom, Atom),
    /// Other cases are to be tried before this one, here and along the role. Nothing rests on it.
    Avoid(Role, Atom),
    /// The two neighbours are one.
    Same(Atom, Atom),
    /// The parent is the successor that this existential asks for.
    Up(Atom),
    /// The role leads to the parent, and some limit counts it.
    From(Role),
    /// The parent has the filler of such a limit.
    ParentHas(Atom),
}

pub struct Rule {
    pub meaning: Meaning,
    pub implies: Vec<(Atom, Origin)>,
    /// Another atom, and the atom for the conjunction of the two.
    pub partners: Vec<(Atom, Atom)>,
    /// It is the filler of an `AtMost`.
    pub is_counted: bool,
    /// How often it has cost the tableau much, by failing as a case of a disjunction.
    pub failures: u32,
}

/// Named individuals that have `member`, and share a value for each role, are the same.
pub struct Key {
    pub member: Atom,
    pub roles: Vec<Role>,
    pub origin: Origin,
}

/// All that follows from an edge of one role, wherever it is.
pub struct EdgeRules {
    above: Vec<Role>,
    begun: Vec<Role>,
    /// What its end gets from domains, ranges and their like.
    pub gives: Vec<(Atom, Origin)>,
    /// The `AtMost` atoms that hold everywhere and count it.
    pub limits: Vec<(Atom, Origin)>,
    /// The roles that cannot join the same two nodes.
    pub excludes: Vec<Role>,
}

impl EdgeRules {
    pub fn belongs_to(&self, role: Role) -> bool {
        self.above.binary_search(&role).is_ok()
    }

    /// The number of roles that it belongs to.
    pub fn height(&self) -> usize {
        self.above.len()
    }

    pub fn can_begin(&self, role: Role) -> bool {
        self.begun.binary_search(&role).is_ok()
    }
}

#[derive(Default)]
pub struct Rules {
    by_atom: Vec<Rule>,
    conjunctions: Map<(Atom, Atom), Atom>,
    pub roles: Roles,
    pub paths: Paths,
    pub value_sets: Vec<ValueSet>,
    /// The `All` and `AtMost` atoms that hold of everything. They are not written on nodes.
    everywhere: Vec<(Atom, Origin)>,
    pub disjoint_roles: Vec<(Role, Role)>,
    /// An atom for each node with a loop of a role.
    pub loop_marks: Vec<(Role, Atom)>,
    /// The `NoLoop` atoms.
    pub loop_bans: Vec<(Role, Atom)>,
    /// What the `AtMost` atoms count, each once and whatever its number.
    pub limits: Vec<Restriction>,
    /// The cases of each `Or` atom that has more than [`MOST_LISTED`].
    pub wide_disjunctions: Map<Atom, Set<Atom>>,
    pub keys: Vec<Key>,
    pub clauses: Vec<Arc<Clause>>,
    /// The atoms that can give a clause a new match.
    pub matched: Set<Atom>,
    /// Some clause has a part that cannot always be evaluated.
    pub has_inexact_clause: bool,
    /// The atoms that clauses have needed to give a node a value.
    pub atom_by_value: Map<(Role, Value), Atom>,
    /// Those of the ontology come first, and then those that only a question names.
    pub individuals: Vec<Atom>,
    pub stated_individuals: usize,
    pub different: Vec<(Vec<Atom>, Origin)>,
    by_role: Vec<Option<Arc<EdgeRules>>>,
    /// Steps taken in making rules on demand, which a tableau has yet to be charged.
    pub work: u64,
}

impl std::ops::Index<Atom> for Rules {
    type Output = Rule;

    fn index(&self, atom: Atom) -> &Rule {
        &self.by_atom[atom.index()]
    }
}

impl std::ops::IndexMut<Atom> for Rules {
    fn index_mut(&mut self, atom: Atom) -> &mut Rule {
        &mut self.by_atom[atom.index()]
    }
}

impl Rules {
    pub fn new() -> Rules {
        let mut rules = Rules::default();
        while rules.atom(Meaning::Plain) != Atom::STUCK {}
        rules.matched.insert(Atom::NAMED);
        rules
    }

    pub fn atom(&mut self, meaning: Meaning) -> Atom {
        let atom = Atom(self.by_atom.len() as u32);
        match meaning {
            Meaning::AtMost(restriction) => {
                self[restriction.filler].is_counted = true;
                let counted = Restriction { count: 0, ..restriction };
                self.limits.extend((!self.limits.contains(&counted)).then_some(counted));
            }
            Meaning::Or(ref cases) if cases.len() > MOST_LISTED => {
                self.wide_disjunctions.insert(atom, cases.iter().copied().collect());
            }
            Meaning::NoLoop(role) => self.loop_bans.push((role, atom)),
            _ => {}
        }
        let (implies, partners) = Default::default();
        self.by_atom.push(Rule { meaning, implies, partners, is_counted: false, failures: 0 });
        atom
    }

    /// Adds the rule that `from` implies `to`.
    pub fn imply(&mut self, from: Atom, to: Atom, origin: Origin) {
        let from = if from == Atom::TRUE { Atom::THING } else { from };
        if from == Atom::THING && matches!(self[to].meaning, Meaning::All(..) | Meaning::AtMost(_))
        {
            debug_assert!(self.by_role.is_empty());
            self.everywhere.push((to, origin));
        } else if to != Atom::TRUE && to != from {
            self[from].implies.push((to, origin));
        }
    }

    /// An atom that a node gets once it has both.
    pub fn both(&mut self, one: Atom, other: Atom) -> Atom {
        if one == Atom::TRUE || other == Atom::TRUE || one == other {
            return one.max(other);
        }
        self.conjunction(one, other).unwrap_or_else(|| {
            let both = self.atom(Meaning::Plain);
            self.conjunctions.insert((one.min(other), one.max(other)), both);
            self[one].partners.push((other, both));
            self[other].partners.push((one, both));
            both
        })
    }

    pub fn conjunction(&self, one: Atom, other: Atom) -> Option<Atom> {
        self.conjunctions.get(&(one.min(other), one.max(other))).copied()
    }

    /// The restriction of an `AtLeast` or `AtMost` atom.
    pub fn restriction(&self, atom: Atom) -> Restriction {
        match self[atom].meaning {
            Meaning::AtLeast(restriction) | Meaning::AtMost(restriction) => restriction,
            _ => unreachable!("only restrictions are listed as such"),
        }
    }

    /// Whether an edge of the first role is one of the second.
    pub fn belongs_to(&mut self, edge: Role, role: Role) -> bool {
        match self.by_role.get(edge.index()) {
            Some(Some(known)) => known.belongs_to(role),
            _ => self.of_edge(edge).belongs_to(role),
        }
    }

    /// Whether an edge of the first role can begin a path of the second.
    pub fn can_begin(&mut self, edge: Role, role: Role) -> bool {
        match self.by_role.get(edge.index()) {
            Some(Some(known)) => known.can_begin(role),
            _ => self.of_edge(edge).can_begin(role),
        }
    }

    pub fn of_edge(&mut self, role: Role) -> Arc<EdgeRules> {
        if let Some(Some(known)) = self.by_role.get(role.index()) {
            return Arc::clone(known);
        }
        let (above, begun) = (self.roles.above(role), self.roles.begun_by(role));
        self.work += (begun.len() + (self.everywhere.len() + self.disjoint_roles.len()) / 8) as u64;
        let (gives, limits, excludes) = Default::default();
        let mut edge = EdgeRules { above, begun, gives, limits, excludes };
        for at in 0..self.everywhere.len() {
            let (atom, origin) = self.everywhere[at];
            match self[atom].meaning {
                Meaning::All(of, _) if edge.can_begin(of) => {
                    let given = self.across(atom, role, &edge);
                    edge.gives.extend(given.iter().map(|&atom| (atom, origin)));
                }
                Meaning::AtMost(limit) if edge.belongs_to(limit.role) => {
                    edge.limits.push((atom, origin));
                }
                _ => {}
            }
        }
        let pairs = self.disjoint_roles.iter().flat_map(|&(r, s)| [(r, s), (s, r)]);
        edge.excludes = pairs.filter(|&(r, _)| edge.belongs_to(r)).map(|(_, s)| s).collect();
        self.by_role.resize(self.by_role.len().max(role.index() + 1), None);
        Arc::clone(self.by_role[role.index()].insert(Arc::new(edge)))
    }
}
