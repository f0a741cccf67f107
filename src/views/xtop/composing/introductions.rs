//! What composition is for, and then what problem each of its phases solves.

use std::cmp::Reverse;

use super::super::sketch::{Pair, Side, Sketch, side_marks, tree_of};
use super::Composing;
use super::fusing::lay;
use super::steps::{Told, tinted};
use crate::contract::{Frame, code};
use crate::draw::{Form, Mark, Note, Tone};
use crate::limits::Budget;
use crate::prose::{counted, listed};
use crate::tree::Tree;
use crate::xtop::algorithms::compose::{Meeting, Origin, Site, Step};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Cascade, Rule, RuleId, Transducer};

/// A larger tree is no example.
const MOST_NODES: usize = 40;
/// Keeps these figures' keys apart from those of the steps.
const FIRST_SKETCH: usize = 1 << 24;

fn plain(tree: &Tree, tone: Tone) -> Tree<Mark> {
    let mark =
        |node| (Mark { tone, ..Mark::new(tree.label(node).as_str()) }, tree.children(node).len());
    tree_of(tree.nodes().map(mark).collect())
}

impl Composing {
    pub(super) fn opening_frame(&self) -> Frame {
        let [m, n] = [&self.loaded.first, self.loaded.last()]
            .map(|machine| counted(machine.transducer.rule_count(), "rule"));
        let sketch = &mut Sketch::new(0);
        let goal = format!(
            "From M’s {m} and N’s {n} we make one transducer that goes straight from the input to the output."
        );
        let caption = if let Some([input, between, output]) = self.example() {
            sketch.tree(&plain(&input, Tone::Plain), "your tree");
            sketch.sign("→").tree(&plain(&between, Tone::Faded), "an output of M");
            sketch.sign("→").tree(&plain(&output, Tone::Plain), "an output of N for that");
            format!(
                "M rewrites your tree, and N rewrites the result. {goal} It never writes the tree in between."
            )
        } else {
            self.draw_two_rules(sketch);
            format!("M rewrites a tree, and N rewrites the result. {goal}")
        };
        Told::new(caption, "").with(sketch)
    }

    /// The reader's tree, an output of M for it, and an output of N for that.
    fn example(&self) -> Option<[Tree; 3]> {
        let budget = &mut Budget::new(500_000);
        let mut outputs = |transducer: &Transducer, tree: &Tree| {
            let forest = transducer.apply(tree, self.loaded.semiring, budget).ok()?;
            let trees = forest
                .first_distinct(8, budget)
                .ok()?
                .into_iter()
                .filter_map(|output| forest.tree(&output));
            Some(Vec::from_iter(trees.filter(|tree| tree.node_count() <= MOST_NODES)))
        };
        let input = self.input.as_ref().filter(|tree| tree.node_count() <= MOST_NODES)?;
        outputs(&self.loaded.first.transducer, input)?.into_iter().find_map(|between| {
            let output = outputs(&self.loaded.last().transducer, &between)?.into_iter().next()?;
            Some([input.clone(), between, output])
        })
    }

    fn first_clash(&self) -> Option<(RuleId, Site, Meeting)> {
        self.composed().steps.iter().find_map(|step| match *step {
            Step::Clash { rule, site, overhang } => Some((rule, site, overhang)),
            _ => None,
        })
    }

    /// A rule of M and one of N that reads its output, if there is such a pair.
    pub(super) fn draw_two_rules(&self, sketch: &mut Sketch) {
        let meeting = self.first_clash().map(|(rule, site, _)| (site.rule, rule)).or_else(|| {
            self.composed().steps.iter().find_map(|step| match *step {
                Step::Compatible { rule, site } => Some((site?.rule, rule)),
                _ => None,
            })
        });
        let (first, second) = meeting.unwrap_or((RuleId::new(0), RuleId::new(0)));
        if self.loaded.first.transducer.rule_count() > 0
            && self.loaded.last().transducer.rule_count() > 0
        {
            sketch.styled(&self.first_pair(first, "a rule of M"), tinted(Side::Right));
            sketch.end_row().styled(&self.written_pair(second, "a rule of N"), tinted(Side::Left));
        }
    }

    /// For the phase whose first step is at `place`.
    pub(super) fn introduction(&self, place: usize) -> Frame {
        let sketch = &mut Sketch::new(FIRST_SKETCH + place);
        let told = match self.step(place) {
            None | Some(Step::Reverse(_)) => self.why_reverse(sketch),
            Some(Step::Compatible { .. } | Step::Clash { .. } | Step::LeftWhole(_)) => {
                self.why_compare(sketch)
            }
            Some(Step::Cut { .. } | Step::LookAhead { .. } | Step::Project(_)) => {
                self.why_cut(sketch)
            }
            Some(Step::Commit { origin, .. }) => self.why_agree(origin, sketch),
            Some(Step::Fuse { .. }) => self.why_fuse(sketch),
            Some(_) => self.why_tidy(sketch),
        };
        told.with(sketch)
    }

    fn why_reverse(&self, sketch: &mut Sketch) -> Told {
        self.draw_two_rules(sketch);
        Told::new(
            "N reads what M writes, so the two meet at M’s right sides and N’s left sides, tinted here. Rules are looked up by \
             their left sides, so M is reversed first. Then we can ask which rules of M write what N wants to read.",
            "In a rule, the rounded nodes are states and the boxes are variables. A dashed line shows where a variable’s subtree goes.",
        )
    }

    fn why_compare(&self, sketch: &mut Sketch) -> Told {
        let machines = [
            (&self.loaded.first, Side::Right, "M writes"),
            (self.loaded.last(), Side::Left, "N reads"),
        ];
        for (machine, side, title) in machines {
            // One of each shape, the largest first.
            let mut largest = Vec::from_iter(machine.transducer.rules.iter().take(200));
            largest.sort_by_key(|rule| Reverse(side.of(rule).len()));
            let symbols = |rule| {
                side.of(rule).iter().map(|node| matches!(node, Node::Symbol(..)).then_some(node))
            };
            let is_new = |&i: &usize| {
                !largest[..i].iter().any(|&rule| symbols(rule).eq(symbols(largest[i])))
            };
            for rule in (0..largest.len()).filter(is_new).take(3).map(|i| largest[i]) {
                let pair = Pair::new(&machine.transducer, rule, "");
                sketch
                    .sign(" ")
                    .tree(&side_marks(&pair, side, |at, mark| tinted(side)(side, at, mark)), title);
            }
            sketch.end_row();
        }
        Told::new(
            "A rule of N can be fused with a rule of M only if that one rule writes all that N wants to see. So each left side \
             of N is laid over the right sides of M, to find those that look too deep.",
            "Shown are the largest three of M’s right sides, and of N’s left sides. M’s right side ends wherever it has a call: what comes there is up to later rules.",
        )
    }

    fn why_cut(&self, sketch: &mut Sketch) -> Told {
        let Some((id, site, overhang)) = self.first_clash() else {
            return self.why_compare(sketch);
        };
        let (first, pair) = (&*self.loaded.first.transducer, self.second_pair(id, ""));
        let (outer, gap) = (first.rule(site.rule), site.at + overhang.output);
        let wanted = term::subterm(&pair.rule.left, overhang.pattern);
        let later = match outer.right[gap] {
            Node::Call(state, var) => first
                .rules_of(state)
                .iter()
                .map(|&id| first.rule(id))
                .find(|rule| {
                    matches!(rule.right[0], Node::Symbol(..))
                        && lay(wanted, &rule.right, 0).is_some()
                })
                .zip(term::variables(&outer.left).nth(var as usize)),
            _ => None,
        };
        if let Some((inner, (hole, _))) = later {
            sketch.tab(0, "one rule").tab(1, "the next");
            sketch.tree(&joined(first, [&outer.left, &inner.left], hole), "from such an input");
            sketch.sign("→").tree(
                &joined(first, [&outer.right, &inner.right], gap),
                "M writes this with two rules",
            );
            sketch.end_row();
        }
        sketch.tree(
            &side_marks(&pair, Side::Left, |at, mark| tinted(Side::Left)(Side::Left, at, mark)),
            "N wants to read it with one",
        );
        let lost = if self.needs_cut(id) {
            "your tree would get no output"
        } else {
            "the composition would lose the outputs that need it here"
        };
        Told::new(
            format!(
                "N wants to read {} at once, but M writes it bit by bit. Left uncut, N’s rule could not be fused with either of M’s, \
                 and {lost}. So it is cut to fit them.",
                self.pattern(id, 0)
            ),
            "Why not join M’s two rules instead? N’s next rule might then start inside the joined rule and reach past its end, and \
             so on for ever. Cutting always ends, because left sides only get smaller.",
        )
    }

    /// Whether the reader's tree has outputs, but none without the clashing rule `id`, which fits
    /// within no rule of M.
    fn needs_cut(&self, id: RuleId) -> bool {
        let (first, second) = (&*self.loaded.first.transducer, &*self.loaded.last().transducer);
        let left = &self.composed().prepared.transducer.rule(id).left;
        let fits = |rule: &Rule| {
            (0..rule.right.len())
                .any(|at| lay(left, &rule.right, at).is_some_and(|laid| laid.len() == left.len()))
        };
        if first.rule_count() + second.rule_count() > 200 || first.rules.iter().any(fits) {
            return false;
        }
        let others = second
            .numbered_rules()
            .filter(|&(other, _)| other != id)
            .map(|(_, rule)| rule.clone())
            .collect();
        let without = Transducer::new(
            second.symbols.clone(),
            second.states.clone(),
            others,
            second.to_string,
        );
        let budget = &mut Budget::new(500_000);
        let is_stuck = |[input, ..]: [Tree; 3]| {
            let cascade = Cascade::forward(first, [&without], self.loaded.semiring).ok()?;
            let forest = cascade.apply(&input, budget).ok()?;
            Some(forest.first_distinct(1, budget).ok()?.is_empty())
        };
        self.example().and_then(is_stuck) == Some(true)
    }

    fn why_agree(&self, origin: &Origin, sketch: &mut Sketch) -> Told {
        let (first, names) = (&self.loaded.first.transducer, &self.composed().prepared.transducer);
        let waiting = origin
            .second
            .iter()
            .copied()
            .rfind(|&id| names.rule(id).copied().is_some())
            .or(origin.second.last().copied());
        let copied = waiting.and_then(|id| {
            Some((names.rule(id), names.rule(id).uses().iter().position(|&uses| uses > 1)?))
        });
        let is_copy = |node: Node| matches!((node, copied), (Node::Call(_, var), Some((_, it))) if var as usize == it);
        if let Some(id) = waiting {
            self.draw_prepared(id, "rule of N", sketch, |side, at, mark| {
                if side == Side::Right && is_copy(names.rule(id).right[at]) {
                    mark.tone = Tone::Current;
                }
            });
            sketch.end_row();
        }
        let rival = origin.first.last().and_then(|&chosen| {
            sketch.styled(
                &self.first_pair(chosen, "for that subtree M may use"),
                tinted(Side::Right),
            );
            let rule = first.rule(chosen);
            first
                .rules_of(rule.state)
                .iter()
                .find(|&&other| other != chosen && first.rule(other).left == rule.left)
        });
        if let Some(&rival) = rival {
            sketch.styled(&self.first_pair(rival, "or"), tinted(Side::Right));
        }
        let Some((rule, var)) = copied else {
            let caption = "This rule of N has to see more than one rule of M writes, so M’s next rule is chosen early. \
                           The states that read on below must then get that same rule, and no other.";
            return Told::new(caption, "");
        };
        let readers = term::calls(&rule.right)
            .filter(|call| call.1 == var)
            .map(|call| code(names.state_name(call.0), 30));
        let danger = if rival.is_some() {
            "they could follow different rules"
        } else {
            "M’s work there would count twice"
        };
        Told::new(
            format!(
                "{} read the same subtree `{}`, which M has yet to write. If each ran M by itself, {danger}, although in the \
                 cascade there is only one such subtree. So M chooses once, for all copies.",
                listed(readers),
                rule.variable_name(var)
            ),
            "This is called local determinism. Without it, the composition could give outputs or weights that M and then N do not.",
        )
    }

    fn why_fuse(&self, sketch: &mut Sketch) -> Told {
        let [p, q] = [&self.loaded.first, self.loaded.last()]
            .map(|machine| machine.transducer.state_name(Transducer::START).as_str());
        let pair = self.state(Transducer::START);
        let state = |name: &str, job: &str| {
            let notes = vec![Note::new(job, Tone::Plain)];
            (Mark { form: Form::State, notes, ..Mark::new(name) }, 1)
        };
        let input = || (Mark { form: Form::Variable, ..Mark::new("input") }, 0);
        let both = vec![
            state(q, "N reads the tree in between"),
            state(p, "M writes the tree in between"),
            input(),
        ];
        sketch.tree(&tree_of(both), "one after the other");
        sketch.sign("=").tree(&tree_of(vec![state(pair, "writes the output"), input()]), "at once");
        Told::new(
            format!(
                "Now N can read M’s right sides ahead of time, so the tree in between is never needed. Each new state is a pair: \
                 `{pair}` does at once what N’s `{q}` does to the output of M’s `{p}`."
            ),
            "We start from the pair of the two start states, and make rules for each new pair that those rules call.",
        )
    }

    fn why_tidy(&self, sketch: &mut Sketch) -> Told {
        let fused =
            self.composed().steps.iter().filter_map(|step| {
                if let Step::Fuse { made, .. } = step { Some(made) } else { None }
            });
        let count = fused.clone().count();
        for made in fused.take(4) {
            sketch.pair(&self.made_pair(made, "fused"));
        }
        let which = if self.composed().omitted == 0 {
            counted(count, "fused rule")
        } else {
            "fused rules".into()
        };
        let end = self
            .composed()
            .outcome
            .as_ref()
            .map(|finished| finished.machine.transducer.rule_count());
        let end = end
            .map(|count| format!(" That leaves {}.", counted(count, "rule")))
            .unwrap_or_default();
        Told::new(
            format!(
                "The {which} already do the job, but wastefully. What follows changes no result: useless rules go, equal \
                 ones merge, and copying is undone where it can be.{end}"
            ),
            "The picture shows the first few of them.",
        )
    }
}

/// `outer` with `inner` in place of position `hole`, each in a tint of its own. What is open is an ellipsis.
fn joined(names: &Transducer, [outer, inner]: [&[Node]; 2], hole: usize) -> Tree<Mark> {
    let mark = |tint| {
        move |node: &Node| match *node {
            Node::Symbol(symbol, _) => (
                Mark { region: Some(tint), ..Mark::new(names.symbols.name(symbol).as_str()) },
                node.arity(),
            ),
            _ => (Mark { tone: Tone::Faded, ..Mark::new("…") }, node.arity()),
        }
    };
    let (before, after) =
        (outer[..hole].iter().map(mark(0)), outer[hole + 1..].iter().map(mark(0)));
    tree_of(before.chain(inner.iter().map(mark(1))).chain(after).collect())
}
