//! Parsing a sentence: the spans that each state covers, shortest first, and then a tree over the words.

use std::ops::Range;
use std::rc::Rc;

use super::listing::Listing;
use super::loaded::{Loaded, failure};
use super::machine::{Machine, with_rules};
use super::replay::Replay;
use crate::collections::{IndexMap, IndexSet};
use crate::contract::{At, Block, Cause, Entry, Failure, Frame, Panel, Run, code};
use crate::draw::{Colour, Figure, Mark, Part, Picture, Sentence, Tags, Tone, Underline, WordLink};
use crate::limits::Budget;
use crate::prose::{capitalized, counted, listed};
use crate::tree::{Label, NodeId, Tree};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Chart, RuleId};

/// With more spans than this, a step draws only those of its own length.
const MOST_UNDERLINES: usize = 20;

/// A span that parses.
struct Covered {
    words: Range<usize>,
    /// The best rule of each state that covers it, with the cost. The best comes first.
    rules: Vec<(RuleId, f64)>,
}

/// The tree in view, and for each word the rule that wrote it and the node where that applied.
struct Parse {
    tree: Tree,
    makers: Vec<(RuleId, NodeId, usize)>,
}

pub(super) struct Parsing {
    loaded: Rc<Loaded>,
    /// The transducer that makes the strings.
    machine: Machine,
    words: Vec<Label>,
    /// By length, without the lengths that have none.
    spans: Vec<Vec<Covered>>,
    listing: Listing,
    chosen: usize,
    parse: Option<Parse>,
    /// If there is no tree: why, the word that no rule writes, and the longest spans.
    failure: (String, Option<usize>, Vec<Covered>),
}

/// A smaller sentence fails alike if it keeps the unknown word.
pub(super) fn cause(
    loaded: &Loaded,
    sentence: &Tree,
    budget: &mut Budget,
) -> Result<Cause, Failure> {
    let machines = loaded.machines()?;
    let chart = machines[machines.len() - 1]
        .transducer
        .chart(sentence, loaded.semiring, budget)
        .map_err(failure)?;
    Ok(Cause {
        sign: chart.unknown_word().map(|word| chart.words[word].to_string()).unwrap_or_default(),
        nodes: Vec::new(),
    })
}

fn covered(chart: &Chart, words: Range<usize>) -> Covered {
    // A look-ahead splits a state in the chart, so one rule may come twice.
    let rules = IndexMap::from_iter(
        chart.states_over(words.clone()).map(|(_, rule, cost)| (chart.original(rule), cost)),
    );
    let mut rules = Vec::from_iter(rules);
    rules.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    Covered { words, rules }
}

impl Parsing {
    pub fn new(
        loaded: Rc<Loaded>,
        sentence: Tree,
        rank: usize,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let machines = loaded.machines()?;
        let machine = machines[machines.len() - 1].clone();
        let cascade = loaded.cascade(&machines, budget)?;
        let forest = cascade.apply(&sentence, budget).map_err(failure)?;
        let listing =
            Listing::new(&forest, &sentence, loaded.k, loaded.unique, budget).map_err(failure)?;
        let chosen = rank.min(listing.outputs.len().saturating_sub(1));
        let mut parse = None;
        if let Some((output, tree)) =
            listing.outputs.get(chosen).and_then(|output| Some((output, forest.tree(output)?)))
        {
            let rules = forest.derivation_of_sentence(output, budget).map_err(failure)?;
            parse = Some(Parse {
                makers: Replay::leftmost(machine.clone(), tree.clone(), &rules).makers(),
                tree,
            });
        }
        let chart =
            machine.transducer.chart(&sentence, loaded.semiring, budget).map_err(failure)?;
        let of_length =
            |length| Vec::from_iter(chart.spans_of(length).map(|span| covered(&chart, span)));
        let spans =
            (1..=chart.words.len()).map(of_length).filter(|spans| !spans.is_empty()).collect();
        let mut failure = Default::default();
        if parse.is_none() {
            let longest =
                chart.longest_spans().into_iter().map(|span| covered(&chart, span)).collect();
            let reason = match machines.len() > 1 && chart.covers_all() {
                true => "N parses it, but M gives none of those trees".into(),
                false => chart.failure(&sentence, |words| code(words, 60)).0,
            };
            failure = (reason, chart.unknown_word(), longest);
        }
        let words = chart.words;
        drop(forest);
        drop(cascade);
        Ok(Self { loaded, words, machine, spans, listing, chosen, parse, failure })
    }

    fn text(&self, words: &Range<usize>) -> String {
        code(&Vec::from_iter(self.words[words.clone()].iter().map(Label::as_str)).join(" "), 40)
    }

    /// The state of a rule, with the label that it reads.
    fn reading(&self, id: RuleId) -> (&str, Option<&str>) {
        let (names, rule) = (&self.machine.transducer, self.machine.transducer.rule(id));
        let label = match rule.left[0] {
            Node::Symbol(symbol, _) => Some(names.symbols.name(symbol).as_str()),
            _ => None,
        };
        (names.state_name(rule.state), label)
    }

    fn sentence<'a>(
        &self,
        spans: impl Iterator<Item = &'a Covered>,
        tone: impl Fn(usize) -> Tone,
    ) -> Sentence {
        let underline = |span: &Covered| {
            let name = |&(rule, _): &(RuleId, f64)| match self.reading(rule) {
                (state, Some(label)) => format!("{state}: {label}"),
                (state, None) => state.into(),
            };
            let names = IndexSet::from_iter(span.rules.iter().map(name));
            let more =
                if names.len() > 2 { format!(" +{}", names.len() - 2) } else { String::new() };
            let best = span.rules[0].0;
            Underline {
                words: span.words.clone().collect(),
                label: Vec::from_iter(names.into_iter().take(2)).join(", ") + &more,
                colour: Colour::nth(self.machine.transducer.rule(best).state.index()),
                tags: self.machine.tags(best),
            }
        };
        let word = |(at, word): (usize, &Label)| Mark {
            tone: tone(at),
            key: Some(1 << 61 | at as u64),
            ..Mark::new(word.as_str())
        };
        let mut words = Vec::from_iter(self.words.iter().enumerate().map(word));
        words.extend(words.is_empty().then(|| Mark::new("ε")));
        Sentence { words, links: Vec::new(), underlines: spans.map(underline).collect() }
    }

    fn spans_panel(&self, title: &str, spans: &[Covered], at: &At) -> Panel {
        let all = Vec::from_iter(
            spans.iter().flat_map(|span| span.rules.iter().map(move |rule| (span, rule))),
        );
        let entry = |number: usize| {
            let (span, &(rule, cost)) = all[number];
            let line = self.machine.entry(rule);
            Entry {
                text: self.text(&span.words),
                note: line.text.clone(),
                detail: self.loaded.semiring.show(cost),
                ..line
            }
        };
        Panel::new(title, at.list("spans", all.len(), 12, 0, entry)).detail(spans.len().to_string())
    }

    fn span_frame(&self, at: &At) -> Frame {
        let (spans, so_far) = (&self.spans[at.step], &self.spans[..=at.step]);
        let drawn = if so_far.iter().map(Vec::len).sum::<usize>() <= MOST_UNDERLINES {
            so_far
        } else {
            &so_far[at.step..]
        };
        let (first, rule) = (&spans[0], spans[0].rules[0].0);
        let names = &self.machine.transducer;
        let right = super::wording::side_text(names, names.rule(rule), &names.rule(rule).right, 0);
        let why = match term::calls(&names.rule(rule).right).count() {
            0 => "one of its rules writes just that".into(),
            _ => format!(
                "one of its rules writes {}, and each call there covers its own part",
                code(&right, 50)
            ),
        };
        let mut caption = format!(
            "Spans of {}. State `{}` covers {}, since {why}.",
            counted(first.words.len(), "word"),
            self.reading(rule).0,
            self.text(&first.words)
        );
        if spans.len() > 1 {
            caption += &format!(
                " Also covered: {}.",
                listed(spans[1..].iter().map(|span| self.text(&span.words)))
            );
        }
        Frame {
            caption,
            figure: Figure::of(Part::Words(
                self.sentence(drawn.iter().flatten().take(2 * MOST_UNDERLINES), |_| Tone::Plain),
            )),
            panels: vec![self.spans_panel("Spans", spans, at)],
            rules: spans.iter().flat_map(|span| self.machine.sources(span.rules[0].0)).collect(),
            ..Frame::default()
        }
    }

    fn tree_frame(&self, Parse { tree, makers }: &Parse, at: &At) -> Frame {
        let mut sentence = self.sentence([].into_iter(), |_| Tone::Plain);
        let mut tags = vec![Tags::default(); tree.node_count()];
        for (word, &(rule, top, step)) in makers.iter().enumerate() {
            // A word most likely translates the last word that its rule reads.
            let (mut next, mut node) = (top.index(), top);
            for wanted in &self.machine.transducer.rule(rule).left {
                if let Node::Symbol(_, 0) = wanted {
                    node = NodeId::new(next);
                }
                next += if let Node::Var(_) = wanted { tree.size(NodeId::new(next)) } else { 1 };
            }
            tags[node.index()] = with_rules(Tags::of("step", step), self.machine.sources(rule));
            sentence.words[word].tags = tags[node.index()].clone();
            sentence.links.push(WordLink {
                node,
                word,
                colour: Some(Colour::nth(step)),
                tags: tags[node.index()].clone(),
            });
        }
        let mark = |node: NodeId| Mark {
            tags: tags[node.index()].clone(),
            ..Mark::new(tree.label(node).as_str())
        };
        let picture = Picture::of(tree, at.lens("input", tree, NodeId::ROOT), mark).over(sentence);
        let output = &self.listing.outputs[self.chosen];
        let which = match (self.chosen, self.listing.outputs.len()) {
            (_, 1) => "The tree".into(),
            (0, _) => "The best tree".into(),
            (rank, _) => format!("Tree {}", rank + 1),
        };
        let links =
            if makers.is_empty() { "" } else { " Each word is linked to what its rule read." };
        let caption = format!(
            "The start state covers the whole sentence. {which} is {}, with weight {}.{links}",
            if output.text().len() > 80 { "drawn here".into() } else { code(output.text(), 80) },
            output.shown_weight()
        );
        let panels = Vec::from_iter(self.listing.panel(&self.loaded, Some(self.chosen), at));
        Frame { caption, figure: Figure::of(picture), panels, ..Frame::default() }
    }

    fn failure_frame(&self, at: &At) -> Frame {
        let (reason, unknown, longest) = &self.failure;
        let tone = |word| if Some(word) == *unknown { Tone::Bad } else { Tone::Plain };
        let none =
            Panel::new("Longest spans", vec![Block::Text("No state covers any span.".into())]);
        let is_tree = unknown.is_some_and(|word| self.words[word].contains('('));
        let hint = if is_tree {
            " This line looks like a tree: switch off Parse sentences to run it."
        } else {
            ""
        };
        Frame {
            caption: format!("The sentence has no tree. {}.{hint}", capitalized(reason)),
            figure: Figure::of(Part::Words(self.sentence(longest.iter(), tone))),
            panels: vec![if longest.is_empty() {
                none
            } else {
                self.spans_panel("Longest spans", longest, at)
            }],
            ..Frame::default()
        }
    }
}

impl Run for Parsing {
    fn summary(&self) -> (Tone, String) {
        match (&self.parse, self.failure.1) {
            (Some(_), _) => (Tone::Good, self.listing.summary("tree")),
            (None, Some(word)) => {
                (Tone::Bad, format!("no tree: no rule writes {}", code(&self.words[word], 30)))
            }
            (None, None) => (Tone::Bad, "no tree: only parts of the sentence parse".into()),
        }
    }

    fn steps(&self) -> usize {
        self.spans.len() + 1
    }

    fn frame(&self, at: &At) -> Frame {
        let frame = match &self.parse {
            _ if at.step < self.spans.len() => self.span_frame(at),
            Some(parse) => self.tree_frame(parse, at),
            None => self.failure_frame(at),
        };
        Frame { rivals: self.listing.rivals(self.chosen), ..frame }
    }
}
