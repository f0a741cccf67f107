//! Small random trees that a transducer is likely to read or to write.

use fastrand::Rng;

use crate::collections::IndexSet;
use crate::tiburon::term::{self, Node, StateId};
use crate::xtop::{Rule, Transducer, write_term};

const MOST_NODES: usize = 60;

/// Inputs, or with `outputs` outputs, of random derivations. Of several copies only the first is
/// followed, so some of the trees are rejected.
pub(super) fn trees(
    transducer: &Transducer,
    outputs: bool,
    random: &mut Rng,
    count: usize,
) -> Vec<String> {
    let mut found = IndexSet::default();
    for attempt in 0..20 * count + 200 {
        let (mut nodes, depth) = (Vec::new(), 2 + attempt % 4);
        let mut sampler =
            Sampler { transducer, outputs, random, nodes: &mut nodes, fuel: 4 * MOST_NODES };
        if sampler.grow(Transducer::START, depth).is_some() {
            let mut text = String::new();
            write_term(&mut text, nodes, |text, node| match node {
                Node::Symbol(symbol, _) => text.push_str(transducer.symbols.name(symbol)),
                _ => text.push('z'),
            });
            found.insert(text);
        }
        if found.len() >= count {
            break;
        }
    }
    found.into_iter().collect()
}

struct Sampler<'a> {
    transducer: &'a Transducer,
    outputs: bool,
    random: &'a mut Rng,
    nodes: &'a mut Vec<Node>,
    /// Bounds the recursion.
    fuel: usize,
}

impl Sampler<'_> {
    /// Below `depth` it prefers the rules with the fewest calls.
    fn grow(&mut self, state: StateId, depth: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let transducer = self.transducer;
        let rules = transducer.rules_of(state);
        let tries = (0..if depth == 0 { 6 } else { 1 }).filter_map(|_| self.random.choice(rules));
        let rule: &Rule = tries
            .map(|&id| transducer.rule(id))
            .min_by_key(|rule| term::calls(&rule.right).count())?;
        let mut var = 0;
        for &node in if self.outputs { &rule.right } else { &rule.left } {
            let reader = match node {
                Node::Call(state, _) => Some(state),
                Node::Var(_) => {
                    var += 1;
                    term::calls(&rule.right)
                        .find(|&(_, read)| read + 1 == var)
                        .map(|(state, _)| state)
                }
                _ => None,
            };
            match (reader, node) {
                (Some(state), _) => self.grow(state, depth.saturating_sub(1))?,
                (None, Node::Var(Some(label))) => self.nodes.push(Node::Symbol(label, 0)),
                (None, _) => self.nodes.push(node),
            }
        }
        (self.nodes.len() <= MOST_NODES).then_some(())
    }
}
