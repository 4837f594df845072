//! What the range of a role gives a concept that stands below an edge.
//!
//! A part of the range that is written in Σ and holds in both versions needs no care, since the
//! concept may as well state it. The other parts come for free below that edge only, so what
//! follows from them is tagged with a context, and only an edge of its roles lifts it out.

use std::rc::Rc;

use crate::difference::search::Sigma;
use crate::difference::search::pair::{Pair, unbeaten};
use crate::model::Map;
use crate::reasoner::el::{Concept, Role, Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Context(u32);

impl Context {
    /// Where no range helps.
    pub const PLAIN: Context = Context(0);

    /// Whether what holds in this context holds in the other.
    pub fn serves(self, other: Context) -> bool {
        self == Context::PLAIN || self == other
    }
}

pub struct Contexts {
    /// The roles of Σ that lift each context. Any role lifts the plain one.
    roles: Vec<Vec<Role>>,
    /// The atoms that a context has for free in `with`, and the type of its range in `without`.
    pub(super) free: Vec<(Concept, Context, Type)>,
    lifting: Map<(Context, Option<Role>), Rc<[Role]>>,
}

impl Contexts {
    pub fn new(pair: &mut Pair, sigma: &Sigma) -> Contexts {
        let (mut roles, mut free) = (vec![sigma.roles.clone()], Vec::new());
        let mut context_by_ranges = Map::default();
        for &role in &sigma.roles {
            let kept = pair.roles_without().range(role);
            let mut parts = pair.concepts.conjuncts(pair.roles_with().range(role));
            parts.retain(|&mut part| {
                part == Concept::BOTTOM
                    || !sigma.expresses(&pair.concepts, part)
                    || !pair.survives(kept, part)
            });
            if parts.is_empty() {
                continue;
            }
            let context = *context_by_ranges.entry((parts.clone(), kept)).or_insert_with(|| {
                let context = Context(roles.len() as u32);
                roles.push(Vec::new());
                let kept = pair.without.type_of(&pair.concepts, kept);
                for part in parts {
                    let atoms = match pair.concepts.shape(part) {
                        Shape::Some(..) => pair.with.effects(&pair.concepts, part),
                        _ => &[part],
                    };
                    free.extend(atoms.iter().map(|&atom| (atom, context, kept.clone())));
                }
                context
            });
            roles[context.0 as usize].push(role);
        }
        free.sort_by_key(|&(atom, ..)| atom);
        Contexts { roles, free, lifting: Map::default() }
    }

    pub fn roles(&self, context: Context) -> &[Role] {
        &self.roles[context.0 as usize]
    }

    /// The roles whose range gives something for free.
    pub fn special_roles(&self) -> impl Iterator<Item = Role> {
        self.roles[1..].iter().flatten().copied()
    }

    /// The roles worth trying to lift a context over a step for `role`, or over any edge: an edge
    /// of a role that `without` puts lower only says more there.
    pub(super) fn lifting(
        &mut self,
        pair: &Pair,
        context: Context,
        role: Option<Role>,
    ) -> Rc<[Role]> {
        Rc::clone(self.lifting.entry((context, role)).or_insert_with(|| {
            let fits = |&own: &Role| role.is_none_or(|r| pair.roles_with().below.holds(own, r));
            let roles: Vec<Role> =
                self.roles[context.0 as usize].iter().copied().filter(fits).collect();
            unbeaten(&roles, |sup, sub| pair.roles_without().below.holds(sub, sup)).into()
        }))
    }
}
