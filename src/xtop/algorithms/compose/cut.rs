//! Section 4.1: N's rules are cut until none looks past the end of a right side of M.
//!
//! # Example
//!
//! M writes `f(p.x0 p.x1)` in one rule and `g(p.x0 p.x1)` in another, so this rule of N overhangs
//! at its `g`. The numbers are positions.
//!
//! ```text
//! q.f(g(x0: x1:) x2:) -> h(q.x0 k(q.x1 q.x2))
//!   0 1 2   3    4       0 1    2 3    4
//! ```
//!
//! The cut is `at` 1. The subtree there becomes the variable `new_var`, x0, in place of the `lost`
//! variables x0 and x1; so x2 becomes x1. A new state takes over as much of the right side as
//! reads only lost variables, here the call at `output_at` 1. Every other call on a lost variable
//! gets a *projection*, a state that walks down to that variable:
//!
//! ```text
//! q.f(x0: x1:) -> h(q'.x0 k(q/2.x0 q.x1))     the upper rule
//! q'.g(x0: x1:) -> q.x0                       the lower rule
//! q/2.g(x0: x1:) -> q.x1                      a projection
//! ```
//!
//! The upper rule now copies x0, and both copies must see the same output of M. So it still
//! [wants](Note::wanted) `f(g(x0: x1:) x2:)`. The example goes on in [`product`](mod@super::product).
//!
//! # Invariants
//!
//! - Rules are only added, each with its note, so a [`RuleId`] in a step stays valid.
//! - A rule's `wanted` is an instance of its left side.
//! - The rules that are not replaced, each held to its `wanted`, do what N does. The upper rule
//!   has the weight, so that it is paid once.
//! - A cut is never at the root, and the upper and lower left sides are both smaller than the one
//!   that they replace. So cutting ends.

use super::input::variable_numbers;
use super::names::Names;
use super::overlay::meetings;
use super::sites::{Sites, Verdict};
use super::steps::{Step, Trace};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::NodeId;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Size, Transducer};

/// N made compatible with M. Its symbols extend M's, so the two can be compared.
#[derive(Clone, Debug)]
pub(crate) struct Prepared {
    /// Every version of every rule, those that were replaced included.
    pub transducer: Transducer,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug)]
pub(crate) struct Note {
    /// The rule of N that this one is, or is a part of.
    pub source: Option<RuleId>,
    pub role: Role,
    /// The left side with what must be found under its variables: a look-ahead, or the subtree
    /// that several copies will share out. M has to produce all of it at once.
    pub wanted: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Reads each part of its input once, between its copies and look-ahead.
    Linear,
    /// Only ever reads a tree that an earlier rule wanted, so it needs no cutting.
    Helper,
    /// Copies or deletes in N itself, and is left whole.
    Whole,
    /// Was cut, or has weight 0.
    Replaced,
}

struct Cutter<'a> {
    rules: Vec<Rule>,
    notes: Vec<Note>,
    names: Names,
    /// The state that reads a one-level left side, and goes on in a given state at a given child.
    projections: HashMap<(Vec<Node>, StateId, usize), StateId>,
    size: Size,
    trace: &'a mut Trace,
}

/// `usable` says which rules of either transducer count.
pub(super) fn prepare(
    first: &Transducer,
    second: &Transducer,
    usable: impl Fn(&Rule) -> bool,
    trace: &mut Trace,
    budget: &mut Budget,
) -> Result<Prepared, LimitReached> {
    let sites = Sites::new(first, &usable, trace, budget)?;
    let mut symbols = first.symbols.clone();
    let mut cutter = Cutter {
        rules: Vec::new(),
        notes: Vec::new(),
        names: Names::keeping(&second.states),
        projections: HashMap::default(),
        size: Size::default(),
        trace,
    };
    // A string can check a subtree without showing it, so there deletion is only silence.
    let skip = (second.to_string && second.rules.iter().any(|rule| rule.deleted().is_some()))
        .then(|| cutter.names.add("skip"));
    for (id, rule) in second.numbered_rules() {
        let mut rule = rule.clone();
        for node in rule.left.iter_mut().chain(&mut rule.right) {
            if let Node::Symbol(symbol, _) | Node::Var(Some(symbol)) = node {
                *symbol = symbols.intern(second.symbols.name(*symbol));
            }
        }
        if let Some(skip) = skip {
            let unread = rule.uses().into_iter().enumerate().filter(|&(_, uses)| uses == 0);
            rule.right.extend(unread.map(|(var, _)| Node::Call(skip, var as u32)));
            rule.right[0] = Node::Words(rule.right.len() as u32 - 1);
        }
        let role = if !usable(&rule) {
            Role::Replaced
        } else if rule.uses().iter().all(|&uses| uses == 1) {
            Role::Linear
        } else {
            Role::Whole
        };
        cutter.add(rule, Some(id), role, None)?;
    }
    if let Some(skip) = skip {
        cutter.add_skip_rules(skip, &sites)?;
    }
    cutter.cut_all(&sites, budget)?;
    let Cutter { rules, notes, names, .. } = cutter;
    Ok(Prepared { transducer: Transducer::new(symbols, names.all, rules, second.to_string), notes })
}

impl Cutter<'_> {
    fn add(
        &mut self,
        rule: Rule,
        source: Option<RuleId>,
        role: Role,
        wanted: Option<Vec<Node>>,
    ) -> Result<RuleId, LimitReached> {
        self.size.add(&rule)?;
        let wanted = wanted.unwrap_or_else(|| rule.left.clone());
        debug_assert!(is_instance(&wanted, &rule.left), "a rule wants at least its left side");
        self.notes.push(Note { source, role, wanted });
        self.rules.push(rule);
        Ok(RuleId::new(self.rules.len() - 1))
    }

    fn add_skip_rules(&mut self, skip: StateId, sites: &Sites) -> Result<(), LimitReached> {
        for (symbol, arity) in sites.roots() {
            let calls = (0..arity).map(|var| Node::Call(skip, var));
            let right = std::iter::once(Node::Words(arity)).chain(calls).collect();
            let rule = Rule::new(skip, one_level(Node::Symbol(symbol, arity)), right, None);
            self.add(rule, None, Role::Linear, None)?;
        }
        Ok(())
    }

    /// Each round checks the rules that the last one made. It ends because left sides shrink.
    fn cut_all(&mut self, sites: &Sites, budget: &mut Budget) -> Result<(), LimitReached> {
        let mut checked = 0;
        while checked < self.rules.len() {
            self.trace.begin_phase();
            let mut clashes = Vec::new();
            for rule in (checked..self.rules.len()).map(RuleId::new) {
                match self.notes[rule.index()].role {
                    Role::Whole => self.trace.record(|| Step::LeftWhole(rule)),
                    Role::Linear => match sites.check(&self.rules[rule.index()].left, budget)? {
                        Verdict::Compatible(site) => {
                            self.trace.record(|| Step::Compatible { rule, site })
                        }
                        Verdict::Clash(site, overhang) => {
                            self.trace.record(|| Step::Clash { rule, site, overhang });
                            clashes.push((rule, overhang.pattern));
                        }
                    },
                    Role::Helper | Role::Replaced => {}
                }
            }
            checked = self.rules.len();
            for (rule, at) in clashes {
                budget.spend(20 + 4 * self.rules[rule.index()].right.len())?;
                self.cut(rule, at)?;
            }
        }
        Ok(())
    }

    /// Replaces a rule by one that has a variable at position `at` of its left side (Theorem 4).
    fn cut(&mut self, id: RuleId, at: usize) -> Result<(), LimitReached> {
        let rule = self.rules[id.index()].clone();
        let Note { source, wanted, .. } = self.notes[id.index()].clone();
        self.notes[id.index()].role = Role::Replaced;
        debug_assert!(at > 0, "a left side overhangs only below its root");
        let below = term::subterm(&rule.left, at);
        // Where each lost variable is in `below`.
        let lost_positions: Vec<_> = term::variables(below).map(|(at, _)| at).collect();
        let new_var = variable_numbers(&rule.left)[at];
        let lost = new_var as usize..new_var as usize + lost_positions.len();
        // One variable stands in for all the lost ones, so those to their right move.
        let renumbered = |state, var: usize| {
            debug_assert!(!lost.contains(&var));
            let var = if var < lost.start { var } else { var + 1 - lost.len() };
            Node::Call(state, var as u32)
        };
        let upper = |right| {
            let left = term::replaced(&rule.left, at, &[Node::Var(None)]);
            Rule { span: rule.span, ..Rule::new(rule.state, left, right, rule.weight) }
        };

        let Some(output_at) = output_to_hand_down(&rule, |var| lost.contains(&var)) else {
            // Case (i): nothing reads the subtree, so it stays only in `wanted`, as a look-ahead.
            let upper = upper(term::map_calls(&rule.right, renumbered));
            let upper = self.add(upper, source, Role::Linear, Some(wanted))?;
            self.trace.record(|| Step::LookAhead { rule: id, at, upper });
            return Ok(());
        };

        // Case (ii): a new state reads the subtree.
        let state =
            self.names.add(&format!("{}'", self.names.of(rule.state).trim_end_matches('\'')));
        let handed_down = term::subterm(&rule.right, output_at);
        let mut right = term::replaced(&rule.right, output_at, &[Node::Call(state, new_var)]);
        let first_projection = self.rules.len();
        let mut copies = false;
        for (position, node) in right.iter_mut().enumerate() {
            match *node {
                Node::Call(..) if position == output_at => {}
                Node::Call(called, var) if lost.contains(&(var as usize)) => {
                    let target = lost_positions[(var - new_var) as usize];
                    *node = Node::Call(self.projection(below, called, target, source)?, new_var);
                    copies = true;
                }
                Node::Call(called, var) => *node = renumbered(called, var as usize),
                _ => {}
            }
        }
        let projections = first_projection..self.rules.len();
        let lower_right =
            term::map_calls(handed_down, |called, var| Node::Call(called, var as u32 - new_var));
        let lower = Rule { span: rule.span, ..Rule::new(state, below.to_vec(), lower_right, None) };
        let (upper, lower) = if copies {
            let upper = self.add(upper(right), source, Role::Linear, Some(wanted))?;
            (upper, self.add(lower, source, Role::Helper, None)?)
        } else {
            // With one reader there is nothing to agree on, so the demand moves down with it.
            let wanted_at = position_in_instance(&rule.left, at, &wanted);
            let wanted_above = term::replaced(&wanted, wanted_at, &[Node::Var(None)]);
            let wanted_below = term::subterm(&wanted, wanted_at).to_vec();
            let upper = self.add(upper(right), source, Role::Linear, Some(wanted_above))?;
            (upper, self.add(lower, source, Role::Linear, Some(wanted_below))?)
        };
        self.trace.record(|| Step::Cut { rule: id, at, output_at, upper, lower });
        projections.rev().for_each(|rule| self.trace.record(|| Step::Project(RuleId::new(rule))));
        Ok(())
    }

    /// The paper's state ⟨l, q, v⟩: it walks down `tree` to position `target` and goes on in `state`.
    fn projection(
        &mut self,
        tree: &[Node],
        mut state: StateId,
        target: usize,
        source: Option<RuleId>,
    ) -> Result<StateId, LimitReached> {
        let shape = term::to_tree(tree);
        let base_name = self.names.of(state).clone();
        let mut path = String::new();
        // From the target upward, since each state calls the one below it.
        let mut node = NodeId::new(target);
        while let Some(parent) = shape.parent(node) {
            let child = shape.position(node);
            path = format!("/{}{path}", child + 1);
            let key = (one_level(*shape.label(parent)), state, child);
            state = match self.projections.get(&key) {
                Some(&known) => known,
                None => {
                    let new = self.names.add(&format!("{base_name}{path}"));
                    let rule =
                        Rule::new(new, key.0.clone(), vec![Node::Call(state, child as u32)], None);
                    self.add(rule, source, Role::Helper, None)?;
                    self.projections.insert(key, new);
                    new
                }
            };
            node = parent;
        }
        Ok(state)
    }
}

/// `root(x0: x1: …)`.
fn one_level(root: Node) -> Vec<Node> {
    std::iter::once(root).chain(std::iter::repeat_n(Node::Var(None), root.arity())).collect()
}

/// Whether `instance` differs from `pattern` only at the variables of `pattern`.
fn is_instance(instance: &[Node], pattern: &[Node]) -> bool {
    meetings(instance, pattern).all(|meeting| matches!(pattern[meeting.pattern], Node::Var(_)))
}

/// Where position `at` of `pattern` lies in an instance of it.
fn position_in_instance(pattern: &[Node], at: usize, instance: &[Node]) -> usize {
    pattern[..at].iter().fold(0, |there, node| match node {
        Node::Var(_) => term::end(instance, there),
        _ => there + 1,
    })
}

/// The paper's w′: the topmost subtree of the right side with the most calls, all on `lost`
/// variables. There is none in case (i). Among equals, the rule's own state is kept going.
fn output_to_hand_down(rule: &Rule, lost: impl Fn(usize) -> bool) -> Option<usize> {
    let tree = term::to_tree(&rule.right);
    // For each subtree, its calls on lost variables, unless it has others too.
    let mut counts = vec![Some(0usize); tree.node_count()];
    for node in tree.nodes().rev() {
        counts[node.index()] = match *tree.label(node) {
            Node::Call(_, var) => lost(var as usize).then_some(1),
            _ => tree.children(node).iter().map(|child| counts[child.index()]).sum(),
        };
    }
    let recurs = |at: usize| matches!(rule.right[at], Node::Call(state, _) if state == rule.state);
    let candidates = counts.iter().enumerate().filter_map(|(at, count)| Some((at, (*count)?)));
    candidates.rev().max_by_key(|&(at, count)| (count, recurs(at))).map(|(at, _)| at)
}
