//! Every change in what follows about the watched individuals: `a Type A` and `a r b`.

use std::cmp::Reverse;

use super::{Inquiry, NEW, OLD, other};
use crate::difference::{Direction, Reason, Side, Undecided, Witness};
use crate::model::{Id, Op, Set};

impl Inquiry<'_> {
    /// For each way, witnesses whose causes are yet to be traced.
    pub fn compare_individuals(&mut self) -> [Direction; 2] {
        let individuals = self.watched(Op::NamedIndividual);
        if individuals.is_empty() || ![OLD, NEW].iter().any(|&way| self.reaches_individuals(way)) {
            return Default::default();
        }
        // A property that no module mentions relates nobody.
        let modules = [OLD, NEW].map(|way| self.store.entities_of(self.reasoners.module(way)));
        let mut properties = self.watched(Op::ObjectProperty);
        properties.retain(|it| modules.iter().any(|terms| terms.binary_search(it).is_ok()));
        let (store, given) = (&*self.store, self.given);
        let found = self.reasoners.both(|_, reasoner| {
            (
                reasoner.types(store, &individuals),
                reasoner.relations(store, &individuals, &properties),
            )
        });
        [OLD, NEW].map(|way| {
            if self.open[way].is_empty() {
                return Direction::default();
            }
            let (ours, theirs) = (&found[way], &found[other(way)]);
            let mut types = ours.0.beyond(&theirs.0, |[_, class]| given.is_watched(class));
            types.facts.sort_by_cached_key(|&(fact, _)| (Reverse(self.depth(way, fact[1])), fact));
            let mut relations = ours.1.beyond(&theirs.1, |_| true);
            // A relation that an edit states says more to its reader than one that follows from it.
            relations.facts.sort_by_key(|&(fact @ [subject, property, object], _)| {
                let stated =
                    self.store.find_node(Op::ObjectPropertyAssertion, &[property, subject, object]);
                (!stated.is_some_and(|axiom| given.causes.has(axiom)), fact)
            });

            let (mut examples, mut shown) =
                (Vec::<(Id, Id, Option<Reason>)>::new(), Set::default());
            for ([individual, class], doubt) in types.facts {
                if shown.insert(individual) {
                    let example = self.store.node(Op::ClassAssertion, &[class, individual]);
                    examples.push((individual, example, doubt));
                }
            }
            for ([subject, property, object], doubt) in relations.facts {
                if shown.insert(subject) {
                    let parts = [property, subject, object];
                    examples.push((
                        subject,
                        self.store.node(Op::ObjectPropertyAssertion, &parts),
                        doubt,
                    ));
                }
            }
            examples.sort_unstable();
            let witness = |(individual, example, unconfirmed)| Witness {
                example: Some(example),
                unconfirmed,
                ..Witness::new(Side::Instance, Some(individual))
            };
            let open = types.open.or(relations.open);
            let open = open.map(|reason| Undecided { side: Side::Instance, term: None, reason });
            Direction {
                witnesses: examples.into_iter().map(witness).collect(),
                undecided: Vec::from_iter(open),
                ..Direction::default()
            }
        })
    }
}
