//! Translates by a cheapest cover, and finds out whether it matters which.

use super::{Chart, Cover, Grammar, RuleId, transfer};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::{NodeId, Tree};

/// Each cover costs a walk of the tree, and there may be exponentially many.
const MOST_COMPARED: usize = 256;
const MOST_NODES_COMPARED: usize = 1_000_000;
const UNITS_PER_NODE: usize = 4;

/// What transfer made of a tree.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// The cheapest cover that was used.
    pub cover: Cover,
    /// The translated tree.
    pub target: Tree,
    /// `None` if every cheapest cover gives `target`.
    pub tie: Option<Tie>,
    /// For each node of `target`, the node of the source tree that it comes from.
    pub(crate) origins: Vec<Option<NodeId>>,
}

/// Why the target tree may not be the only one of its cost.
#[derive(Clone, Debug)]
pub struct Tie {
    /// Where the first cover and another of the same cost part.
    pub node: NodeId,
    /// The rule that each of them has there.
    pub(crate) rules: [RuleId; 2],
    pub(crate) finding: Finding,
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// The other cover, which has this place in [`Chart::ranked`], gives another tree.
    Differs { rank: usize, target: Tree },
    /// So many agree, and the rest were not compared.
    Unsettled { compared: usize },
}

/// `None` without a cover. A limit that is reached while comparing only leaves the tie unsettled.
pub(crate) fn translate(
    grammar: &Grammar,
    chart: &Chart,
    tree: &Tree,
    budget: &mut Budget,
) -> Result<Option<Translation>, LimitReached> {
    let target_of = |cover: &Cover, budget: &mut Budget| {
        transfer(grammar, tree, cover, budget).map(|made| made.with_origins())
    };
    let most = (MOST_NODES_COMPARED / tree.node_count()).clamp(2, MOST_COMPARED);
    // Without pairs, every cover gives the tree itself.
    let translates = grammar.translates;
    let mut covers = chart.tied(grammar, tree, if translates { most + 1 } else { 1 });
    let Some(cover) = covers.next() else { return Ok(None) };
    let (target, origins) = target_of(&cover, budget)?;

    let (mut tie, mut compared) = (None, 1);
    for other in covers {
        let is_affordable =
            compared < most && budget.spend(UNITS_PER_NODE * tree.node_count()).is_ok();
        let other_target = if is_affordable { target_of(&other, budget).ok() } else { None };
        let finding = match other_target.map(|(target, _)| target) {
            Some(same) if same == target => {
                compared += 1;
                continue;
            }
            Some(target) => Finding::Differs { rank: compared, target },
            None => Finding::Unsettled { compared },
        };
        tie = Some(Tie::between(tree, [&cover, &other], finding));
        break;
    }
    if tie.is_none() && translates && !chart.has_all_ties {
        tie = Some(Tie::between(tree, [&cover; 2], Finding::Unsettled { compared }));
    }
    Ok(Some(Translation { cover, target, tie, origins }))
}

impl Tie {
    fn between(tree: &Tree, covers: [&Cover; 2], finding: Finding) -> Self {
        let pieces = |node: NodeId| {
            covers.map(|cover| {
                let place = cover.places[node.index()];
                let group = &cover.groups()[place.group as usize];
                (group.rule, place.node, group.host.map(|(_, at)| at))
            })
        };
        let differs = |node, by_host: bool| {
            let [ours, theirs] = pieces(node);
            (ours.0, ours.1) != (theirs.0, theirs.1) || by_host && ours.2 != theirs.2
        };
        // Two alignments may have the same pieces everywhere.
        let first = |by_host| tree.nodes().find(|&node| differs(node, by_host));
        let node = first(false).or_else(|| first(true));
        let node = node.unwrap_or(NodeId::ROOT);
        Self { node, rules: pieces(node).map(|(rule, ..)| rule), finding }
    }

    /// What was found, as a clause.
    pub fn message(&self) -> String {
        match self.finding {
            Finding::Differs { .. } => {
                "the cheapest derivations tie, and translate differently".into()
            }
            Finding::Unsettled { compared } => format!(
                "the cheapest derivations may translate differently: only {} could be compared",
                counted(compared, "derivation")
            ),
        }
    }

    pub(crate) const HINT: &str =
        "change a cost, or forbid an adjunction with /NA, so that one wins";
}
