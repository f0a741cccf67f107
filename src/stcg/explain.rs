//! Why a sentence has no analysis, or a tree no sentence.

use std::cmp::Reverse;
use std::ops::Range;

use super::analysis::{self, Analysis, stretches};
use super::chart::{Chart, Direction, Edge, Key};
use super::generation::{self, Generation, read_label, tree_of, write_label};
use super::grammar::{CutId, Grammar};
use super::matching::{Bound, Clash, Matcher};
use super::store::{Store, TreeId};
use super::suspects::Suspects;
use super::values::{self, Beam, Misfit, Values};
use crate::blame::{Cause, centre, is_just_above, nearest_labels, nearest_remark};
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::prose::{listed, shortened};
use crate::text::Span;
use crate::tree::{Label, NodeId, Tree};

/// The work allowed for each part of an explanation. One that needs more is left out.
const BUDGET: u64 = 3_000_000;
pub(super) const BEAM: Beam = Beam { signatures: 32, values_per_signature: 2 };
const MOST_STRETCHES_TRIED: usize = 4_000;
const MOST_DESCENT: usize = 200;
/// Blame on more words than this says too little.
const MOST_BLAMED_WORDS: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Explanation {
    /// The sentence as it was read.
    pub words: Vec<Label>,
    /// What went wrong, as a clause without its full stop.
    pub reason: String,
    /// Whether the fault is a word or label that no rule has.
    pub is_unknown: bool,
    /// What a smaller input must keep.
    pub cause: Cause,
    /// The words at fault.
    pub positions: Vec<usize>,
    /// The node at fault, in generation.
    pub node: Option<NodeId>,
    /// The rule that came nearest, and the part of it that failed.
    pub rule: Option<(usize, Span)>,
    /// The longest stretches that some rule derives, from left to right, each with such a rule.
    pub stretches: Vec<(Range<usize>, usize)>,
}

impl Explanation {
    /// The reason, after its place if that is a node below the root of the input `tree`.
    pub fn placed(&self, tree: Option<&Tree>) -> String {
        match tree.zip(self.node.filter(|&node| node != NodeId::ROOT)) {
            Some((tree, node)) => format!("at {}, {}", tree.describe(node), self.reason),
            None => self.reason.clone(),
        }
    }
}

fn quoted(text: &str) -> String {
    format!("“{}”", shortened(text, 30))
}

fn either(names: &[Label]) -> String {
    let names: IndexSet<&str> = names.iter().map(Label::as_str).collect();
    shortened(&Vec::from_iter(names).join(" or "), 60)
}

impl Grammar {
    /// Of the ways to read the sentence, the one with the fewest unknown words.
    fn best_reading(&self, sentence: &str) -> Vec<Label> {
        let unknown =
            |words: &Vec<Label>| words.iter().filter(|word| self.word(word).is_none()).count();
        self.readings(sentence)
            .unwrap_or_default()
            .into_iter()
            .min_by_key(unknown)
            .unwrap_or_default()
    }

    /// Names the words that no rule has, if there are any.
    pub(crate) fn unknown_words(&self, sentence: &str) -> Explanation {
        let words = self.best_reading(sentence);
        let positions: Vec<usize> =
            (0..words.len()).filter(|&i| self.word(&words[i]).is_none()).collect();
        let Some(&first) = positions.first() else {
            return Explanation { words, ..Explanation::default() };
        };
        let distinct: IndexSet<&Label> = positions.iter().map(|&i| &words[i]).collect();
        let (plural, all) = (
            if distinct.len() > 1 { "s" } else { "" },
            listed(distinct.iter().map(|label| quoted(label))),
        );
        let known = self.vocabulary.keys().map(|&word| self.symbols.name(word));
        let budget = &mut Budget::new(BUDGET);
        let fits = |word: &Label| {
            let mended =
                [&words[..first], std::slice::from_ref(word), &words[first + 1..]].concat();
            self.analyse(&mended.join(" "), 1, budget)
                .is_ok_and(|answers| !answers.found().is_empty())
        };
        let near = nearest_remark(&nearest_labels(&words[first], known, fits), quoted);
        let reason = format!("no rule has the word{plural} {all}{near}");
        let cause = Cause { sign: format!("unknown {}", words[first]), nodes: Vec::new() };
        Explanation { reason, is_unknown: true, cause, positions, words, ..Explanation::default() }
    }

    pub(crate) fn explain_sentence(&self, sentence: &str) -> Explanation {
        let mut explanation = self.unknown_words(sentence);
        if !explanation.is_unknown
            && (self.rules.is_empty()
                || self.blame_rule(&mut explanation).is_err()
                || explanation.rule.is_none())
        {
            explanation.reason = "no start rule has these words in this order".into();
        }
        if !self.rules.is_empty() {
            explanation.stretches = self.longest_stretches(&explanation.words).unwrap_or_default();
        }
        if !self.rules.is_empty() && !explanation.is_unknown {
            self.narrow_to_words(&mut explanation);
        }
        explanation
    }

    /// Blames the words that another would mend, unless the rule's failure is on just those.
    fn narrow_to_words(&self, explanation: &mut Explanation) {
        let (words, positions, stretches) =
            (&explanation.words, &explanation.positions, &explanation.stretches);
        let longest =
            stretches.iter().map(|(stretch, _)| stretch).max_by_key(|stretch| stretch.len());
        let hint = longest
            .map(|stretch| if stretch.end < words.len() { stretch.end } else { stretch.start });
        let suspects = self.suspect_words(words, hint.or(positions.first().copied()).unwrap_or(0));
        let distinct: IndexSet<&Label> = suspects.iter().map(|&suspect| &words[suspect]).collect();
        explanation.cause.sign = format!("{distinct:?}");
        let is_near = positions.len() <= MOST_BLAMED_WORDS
            && suspects.iter().all(|suspect| positions.contains(suspect));
        if is_near || suspects.is_empty() {
            return;
        }
        let word =
            |&position: &usize| format!("word {}, {}", position + 1, quoted(&words[position]));
        let named: Vec<_> = suspects.iter().take(MOST_BLAMED_WORDS).map(word).collect();
        let mut reason = format!("it would parse with another word for {}", named.join(", or "));
        // A rule that failed elsewhere would only mislead.
        let is_elsewhere = !suspects.iter().any(|suspect| positions.binary_search(suspect).is_ok());
        explanation.rule.take_if(|_| is_elsewhere);
        reason.extend(explanation.rule.map(|_| format!("; as it is, {}", explanation.reason)));
        explanation.reason = reason;
        explanation.positions = suspects;
    }

    fn longest_stretches(
        &self,
        words: &[Label],
    ) -> Result<Vec<(Range<usize>, usize)>, LimitReached> {
        let (mut chart, mut direction, budget) =
            (Chart::default(), Analysis::new(self, words), &mut Budget::new(BUDGET));
        let (mut tried, mut roots) = (Vec::new(), Vec::new());
        for length in (1..=words.len().min(MOST_STRETCHES_TRIED / words.len().max(1))).rev() {
            for start in 0..=words.len() - length {
                tried.push(start..start + length);
                roots.push(chart.solve(
                    analysis::goal(Self::ANY_RULE, start..start + length),
                    &mut direction,
                    budget,
                )?);
            }
        }
        let values = values::build(
            &chart,
            &roots,
            BEAM,
            false,
            &mut Matcher::new(self, &mut Store::default(), budget),
        )?;
        let (mut chosen, mut is_covered) = (Vec::new(), vec![false; words.len()]);
        for (stretch, root) in tried.into_iter().zip(roots) {
            if let Some(value) =
                values.of_goal(root).next().filter(|_| !is_covered[stretch.clone()].contains(&true))
            {
                is_covered[stretch.clone()].fill(true);
                chosen.push((
                    stretch,
                    self.cuts[chart.edges[values.all[value].edge as usize].cut.index()].rule,
                ));
            }
        }
        chosen.sort_by_key(|(stretch, _)| stretch.start);
        Ok(chosen)
    }

    fn blame_rule(&self, explanation: &mut Explanation) -> Result<(), LimitReached> {
        let words = explanation.words.clone();
        let (mut chart, mut direction, budget) =
            (Chart::default(), Analysis::new(self, &words), &mut Budget::new(BUDGET));
        let (mut goal, mut store) = (analysis::goal(Self::START, 0..words.len()), Store::default());
        let root = chart.solve(goal.clone(), &mut direction, budget)?;
        let values = values::build(
            &chart,
            &[root],
            BEAM,
            false,
            &mut Matcher::new(self, &mut store, budget),
        )?;
        if let Some(misfit) = telling_misfit(&values) {
            let edge = &chart.edges[misfit.edge];
            let goal = misfit.call.map_or(misfit.goal, |(call, _)| edge.children[call] as usize);
            explanation.positions = stretches(chart.key(goal)).flatten().collect();
            self.describe(edge.cut, misfit.call, misfit.clash, &store, explanation);
            return Ok(());
        }
        // No split of the words works. Follow the one that accounts for the most down to its failed call.
        for _ in 0..MOST_DESCENT {
            direction.prunes = false;
            let candidates = direction.candidates(&goal, budget)?.list;
            direction.prunes = true;
            let Some((edge, call)) =
                nearest_miss(candidates, &mut chart, &mut direction, budget, 1)?
            else {
                break;
            };
            goal = edge.children[call].clone();
            let rule = self.rule_of(edge.cut);
            let pieces: Vec<String> = stretches(&goal)
                .map(|piece| match &words[piece] {
                    [] => "an empty stretch".into(),
                    words => format!("“{}”", shortened(&words.join(" "), 40)),
                })
                .collect();
            let (names, call) = (either(&rule.calls[call].names), &rule.calls[call]);
            let what = if call.target.is_some() { "subreference" } else { "reference" };
            explanation.reason = format!(
                "the {what} of {} fails, as {} cannot come from {names}",
                rule.name,
                listed(pieces)
            );
            explanation.positions = stretches(&goal).flatten().collect();
            explanation.rule = Some((self.cuts[edge.cut.index()].rule, call.span));
            // Below a subreference the same mismatch only recurs with fewer words.
            if call.target.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Names the first label that no rule has, if there is one.
    fn unknown_label(&self, tree: &Tree) -> Option<Explanation> {
        let (node, part) = tree
            .nodes()
            .find_map(|node| Some((node, read_label(self, tree.label(node)).err()?)))?;
        let what = if part == tree.label(node) { "label" } else { "label or feature" };
        let (mut mended, budget) = (tree.clone(), &mut Budget::new(BUDGET));
        let fits = |known: &Label| {
            *mended.label_mut(node) = tree.label(node).replacen(part, known, 1).into();
            self.generate(&mended, 1, budget).is_ok_and(|answers| !answers.found().is_empty())
        };
        let near = nearest_remark(&nearest_labels(part, self.symbols.names(), fits), quoted);
        let reason = match part {
            "" => "no rule has a node without a label".into(),
            _ => format!("no rule has the {what} {}{near}", quoted(part)),
        };
        let cause = Cause { sign: format!("unknown {part}"), nodes: vec![node] };
        Some(Explanation {
            reason,
            is_unknown: true,
            cause,
            node: Some(node),
            ..Default::default()
        })
    }

    pub(crate) fn explain_tree(&self, tree: &Tree) -> Explanation {
        self.unknown_label(tree).unwrap_or_else(|| {
            let reason = "no start rule builds this tree".into();
            let mut explanation = Explanation { reason, ..Explanation::default() };
            if !self.rules.is_empty() {
                // Out of budget, the explanation stays as far as it got.
                _ = self.blame_node(tree, &mut explanation);
                self.narrow_to_node(tree, &mut explanation);
            }
            explanation
        })
    }

    /// Blames the place of the labels that another would mend. The rule that came nearest stays the
    /// reason only if it failed there.
    fn narrow_to_node(&self, tree: &Tree, explanation: &mut Explanation) {
        let Some(Suspects { first_misfit, mut nodes }) = self.suspect_nodes(tree) else { return };
        let failed_below = explanation.node.filter(|&node| is_just_above(tree, first_misfit, node));
        let node = centre(tree, &nodes).or(failed_below).unwrap_or(first_misfit);
        nodes.retain(|&suspect| is_just_above(tree, node, suspect));
        if !explanation.node.is_some_and(|failed| is_just_above(tree, failed, node)) {
            let labels: Vec<_> =
                nodes.iter().take(3).map(|&node| quoted(tree.label(node))).collect();
            explanation.rule = None;
            explanation.reason = match labels.is_empty() {
                true => format!("no rule takes {} in this place", quoted(tree.label(node))),
                false => format!("it would fit with another label for {}", labels.join(" or ")),
            };
        }
        let sign = format!("{} {}", tree.label(node), nodes.is_empty());
        nodes.push(node);
        (explanation.node, explanation.cause) = (Some(node), Cause { sign, nodes });
    }

    fn blame_node(&self, tree: &Tree, explanation: &mut Explanation) -> Result<(), LimitReached> {
        let (mut chart, mut direction, budget) =
            (Chart::default(), Generation::new(self), &mut Budget::new(BUDGET));
        let Some(subtrees) = direction.store_input(tree, budget)? else { return Ok(()) };
        let locate = |store: &Store, wanted: TreeId| {
            let looks_like = |node: &NodeId| {
                store.facts(subtrees[node.index()]).skeleton == store.facts(wanted).skeleton
            };
            tree.nodes().find(looks_like)
        };
        let mut goal = generation::goal(Self::START, subtrees[0]);
        explanation.node = Some(NodeId::ROOT);
        let root = chart.solve(goal.clone(), &mut direction, budget)?;
        let values = values::build(
            &chart,
            &[root],
            BEAM,
            true,
            &mut Matcher::new(self, &mut direction.store, budget),
        )?;
        if let Some(misfit) = telling_misfit(&values) {
            let wanted = misfit.call.map_or(tree_of(chart.key(misfit.goal)), |(_, tree)| tree);
            explanation.node = locate(&direction.store, wanted).or(explanation.node);
            self.describe(
                chart.edges[misfit.edge].cut,
                misfit.call,
                misfit.clash,
                &direction.store,
                explanation,
            );
            return Ok(());
        }
        for _ in 0..MOST_DESCENT {
            let candidates = direction.candidates(&goal, budget)?.list;
            if let Some((cut, clash)) = direction.clash.filter(|_| candidates.is_empty()) {
                self.describe(cut, None, clash, &direction.store, explanation);
            }
            let Some((edge, call)) =
                nearest_miss(candidates, &mut chart, &mut direction, budget, 0)?
            else {
                break;
            };
            goal = edge.children[call].clone();
            let (rule, wanted) =
                (self.rule_of(edge.cut), self.sketch(&direction.store, &[tree_of(&goal)], 2));
            let call = &rule.calls[call];
            explanation.reason = format!(
                "{} needs `{wanted}`, which cannot come from {}",
                rule.name,
                either(&call.names)
            );
            explanation.rule = Some((self.cuts[edge.cut.index()].rule, call.span));
            explanation.node = locate(&direction.store, tree_of(&goal)).or(explanation.node);
        }
        Ok(())
    }

    fn describe(
        &self,
        cut: CutId,
        call: Option<(usize, TreeId)>,
        clash: Clash,
        store: &Store,
        explanation: &mut Explanation,
    ) {
        let rule = self.rule_of(cut);
        let forest = |bound: Bound| self.sketch(store, bound.forest(store).unwrap_or_default(), 3);
        let unequal = |variable: usize, first: &str, second: &str| {
            format!(
                "{} needs `{}` to be the same twice, but it is `{first}` and then `{second}`",
                rule.name, rule.variables[variable]
            )
        };
        explanation.reason = match (clash, call) {
            (Clash::Feature { name, wanted, found }, _) => {
                let [name, wanted, found] = [name, wanted, found].map(|symbol| self.name(symbol));
                format!(
                    "the feature `{name}` disagrees in {}: `{wanted}` against `{found}`",
                    rule.name
                )
            }
            (Clash::Forests(variable, first, second), _) => {
                unequal(variable.index(), &forest(first), &forest(second))
            }
            (Clash::Words(variable, first, second), _) => {
                unequal(variable.index(), self.name(first), self.name(second))
            }
            (Clash::Structure, Some((_, tree))) => {
                format!(
                    "`{}` does not fit the structure that {} asks for",
                    self.sketch(store, &[tree], 2),
                    rule.name
                )
            }
            (Clash::Structure, None) => format!("{} does not fit", rule.name),
        };
        let span = call.map_or(rule.span, |(call, _)| rule.calls[call].span);
        explanation.rule = Some((self.cuts[cut.index()].rule, span));
    }

    /// The top few levels of a forest, for a message.
    fn sketch(&self, store: &Store, forest: &[TreeId], depth: usize) -> String {
        let one = |&tree: &TreeId| {
            let node = store.node(tree);
            let label =
                node.label.map_or("…".into(), |label| write_label(self, label, &node.features));
            match node.children.as_deref() {
                Some([]) => label.to_string(),
                Some(children) if depth > 1 => {
                    format!("({label} {})", self.sketch(store, children, depth - 1))
                }
                _ => format!("({label} …)"),
            }
        };
        if forest.is_empty() {
            "nothing".into()
        } else {
            shortened(&Vec::from_iter(forest.iter().take(12).map(one)).join(" "), 50)
        }
    }
}

/// The highest one, and a disagreement rather than a mere difference of shape.
fn telling_misfit(values: &Values) -> Option<Misfit> {
    values.misfits.iter().max_by_key(|misfit| !matches!(misfit.clash, Clash::Structure)).copied()
}

/// The candidate whose words and solved calls account for the most, if that is at least `least`,
/// with its first failed call.
fn nearest_miss(
    candidates: Vec<Edge<Key>>,
    chart: &mut Chart,
    direction: &mut impl Direction,
    budget: &mut Budget,
    least: usize,
) -> Result<Option<(Edge<Key>, usize)>, LimitReached> {
    let mut misses = Vec::new();
    for edge in candidates {
        let (mut score, mut failed) = (edge.words.len(), Vec::new());
        for (call, key) in edge.children.iter().enumerate() {
            let goal = chart.solve(key.clone(), direction, budget)?;
            if chart.edges_of(goal).is_empty() {
                failed.push(call)
            } else {
                score += direction.size(key)
            }
        }
        let Some(&call) = failed.first().filter(|_| score >= least) else { continue };
        // A call that is left with no words at all explains little.
        let has_words =
            edge.children[call].target.chunks(2).all(|ends| ends.first() != ends.get(1));
        let rank =
            (has_words, score, Reverse(failed.len()), direction.likeness(&edge.children[call]));
        misses.push((rank, edge, call));
    }
    Ok(misses.into_iter().rev().max_by_key(|miss| miss.0).map(|(_, edge, call)| (edge, call)))
}
