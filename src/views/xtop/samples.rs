//! Small random trees that a transducer is likely to read or to write.

use fastrand::Rng;

use crate::collections::IndexSet;
use crate::tree::Symbol;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, Transducer, write_term};

const MOST_NODES: usize = 60;
/// Bounds the recursion.
const MOST_REACH: usize = 200;

/// Inputs, or with `outputs` outputs, of random derivations. Of several copies only the first that looks at
/// its subtree is followed, so some of the trees are rejected. With a `reach`, one branch goes so deep.
pub(super) fn trees(
    transducer: &Transducer,
    outputs: bool,
    reach: usize,
    random: &mut Rng,
    count: usize,
) -> Vec<String> {
    let mut found = IndexSet::default();
    let (reach, attempts) =
        (reach.min(MOST_REACH), if reach > 0 { 4 * count } else { 20 * count + 200 });
    for attempt in 0..attempts {
        let (mut nodes, depth) = (Vec::new(), reach + 2 + attempt % 4);
        let mut sampler = Sampler {
            transducer,
            outputs,
            random,
            nodes: &mut nodes,
            fuel: 4 * (MOST_NODES + reach),
            reach,
        };
        if sampler.grow(Transducer::START, None, depth).is_some() {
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
    reach: usize,
}

impl<'a> Sampler<'a> {
    /// A rule of `state` that can read a node with this label.
    fn choose(&mut self, state: StateId, label: Option<Symbol>) -> Option<&'a Rule> {
        let (transducer, rules) = (self.transducer, self.transducer.rules_of(state));
        let (before, after) = rules.split_at(self.random.u32(..rules.len().max(1) as u32) as usize);
        after.iter().chain(before).map(|&id| transducer.rule(id)).find(|rule| match rule.left[0] {
            Node::Symbol(root, _) | Node::Var(Some(root)) => {
                label.is_none_or(|symbol| symbol == root)
            }
            _ => true,
        })
    }

    /// Below `depth` it prefers the rules with the fewest calls.
    fn grow(&mut self, state: StateId, label: Option<Symbol>, depth: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        let is_on_branch = self.reach > 0 && depth > 2;
        let tries = (0..if depth == 0 || is_on_branch { 12 } else { 1 })
            .map_while(|_| self.choose(state, label));
        let calls = |rule: &Rule| term::calls(&rule.right).count();
        let rule = tries.min_by_key(|rule| {
            if is_on_branch { usize::from(calls(rule) == 0) } else { calls(rule) }
        })?;
        let mut before_branch = self.random.u32(..calls(rule).max(1) as u32);
        let labels = rule.labels_ahead(label);
        let mut var = 0;
        for &node in if self.outputs { &rule.right } else { &rule.left } {
            let reader = match node {
                Node::Call(state, read) => Some((state, read)),
                Node::Var(_) => {
                    var += 1;
                    let calls = term::calls(&rule.right).filter(|&(_, read)| read + 1 == var);
                    let call =
                        calls.min_by_key(|&(state, _)| !self.transducer.looks_at_input(state));
                    call.map(|(state, read)| (state, read as u32))
                }
                _ => None,
            };
            match (reader, node) {
                (Some((state, read)), _) => {
                    let below = if is_on_branch && before_branch != 0 {
                        1
                    } else {
                        depth.saturating_sub(1)
                    };
                    before_branch = before_branch.wrapping_sub(1);
                    self.grow(state, labels[read as usize], below)?
                }
                (None, Node::Var(Some(label))) => self.nodes.push(Node::Symbol(label, 0)),
                (None, _) => self.nodes.push(node),
            }
        }
        (self.nodes.len() <= MOST_NODES + 10 * self.reach).then_some(())
    }
}
