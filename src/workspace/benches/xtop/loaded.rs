//! The rules and options of a workspace, ready to run.

use std::cell::OnceCell;
use std::rc::Rc;

use super::composing::{Composed, Composing};
use super::derivation::Derivation;
use super::machine::Machine;
use super::samples;
use crate::collections::IndexMap;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::text::{TreeFormat, capitalized, counted, read_trees, shortened, thousands, write_tree};
use crate::tree::Tree;
use crate::workspace::view::{
    Action, Control, Editor, Entry, Failure, Field, Program, Report, Rule, Run, Slot, Source,
    Verdict,
};
use crate::workspace::{Settings, Workspace};
use crate::xtop::notation::{FileKind, file_kind};
use crate::xtop::{Cascade, Error, Forest, Grammar, Output, Property, Semiring, Transducer};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Compose,
    First,
    Second,
    Cascade,
    Composed,
    Grammar,
}

const MODES: [(Mode, &str, &str); 5] = [
    (Mode::Compose, "compose", "Compose"),
    (Mode::First, "first", "Run M"),
    (Mode::Second, "second", "Run N"),
    (Mode::Cascade, "cascade", "M then N"),
    (Mode::Composed, "composed", "Run composed"),
];
const MOST_RESULTS: usize = 1000;

pub(super) struct Loaded {
    pub first: Machine,
    pub second: Option<Machine>,
    pub mode: Mode,
    pub semiring: Semiring,
    pub backward: bool,
    pub unique: bool,
    pub k: usize,
    composed: OnceCell<Composed>,
}

/// The best results for one tree.
pub(super) struct Listing {
    pub outputs: Vec<Output>,
    pub proved_best: bool,
    count: f64,
}

impl Listing {
    pub fn derivations(&self) -> String {
        match self.count {
            f64::INFINITY => "infinitely many derivations".into(),
            f64::MAX => "over 1e308 derivations".into(),
            1e15.. => format!("about {:.1e} derivations", self.count),
            1.0 => "1 derivation".into(),
            count => format!("{} derivations", thousands(count)),
        }
    }
}

pub(super) fn failure(error: Error) -> Failure {
    match error {
        Error::Limit(limit) => limit.into(),
        refusal => Failure::Refused(capitalized(&refusal.to_string())),
    }
}

fn read(input: &str) -> Result<Tree, Failure> {
    Ok(read_trees(input).in_tiburon_spelling().single()?.tree)
}

impl Loaded {
    pub fn new(Source { rules, second, options }: Source, report: &mut Report) -> Self {
        let is_grammar = file_kind(rules) == FileKind::Grammar;
        let first = if is_grammar {
            Machine::written(
                "the grammar",
                report.take(Editor::Rules, Grammar::parse(rules)).0,
                Editor::Rules,
                0,
            )
        } else {
            Machine::written(
                "M",
                report.take(Editor::Rules, Transducer::parse(rules)),
                Editor::Rules,
                0,
            )
        };
        let is_blank =
            second.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('%'));
        let second = (!is_blank && !is_grammar).then(|| {
            let transducer = report.take(Editor::Second, Transducer::parse(second));
            Machine::written("N", transducer, Editor::Second, first.transducer.rule_count())
        });
        let mode = match MODES.iter().find(|mode| mode.1 == options.text("mode")) {
            _ if is_grammar => Mode::Grammar,
            _ if second.is_none() => Mode::First,
            chosen => chosen.map_or(Mode::Compose, |mode| mode.0),
        };
        let tropical = options.text("semiring") == "tropical";
        let mut loaded = Self {
            first,
            second,
            mode,
            semiring: if tropical { Semiring::Tropical } else { Semiring::Real },
            backward: false,
            unique: options.flag("unique").unwrap_or(false),
            k: options.number("k").unwrap_or(10).clamp(1, MOST_RESULTS),
            composed: OnceCell::new(),
        };
        loaded.backward = loaded.can_run_backward() && options.flag("backward") == Some(true);
        loaded
    }

    fn can_run_backward(&self) -> bool {
        match self.mode {
            Mode::First => !self.first.transducer.to_string,
            Mode::Second | Mode::Composed => {
                self.second.as_ref().is_some_and(|it| !it.transducer.to_string)
            }
            _ => false,
        }
    }

    /// M and N composed, once. With no N, M is composed with itself, but nothing asks for that.
    pub fn composed(&self) -> &Composed {
        self.composed.get_or_init(|| Composed::new(&self.first, self.last(), self.semiring))
    }

    /// N, if there is one.
    pub fn last(&self) -> &Machine {
        self.second.as_ref().unwrap_or(&self.first)
    }

    /// What a tree goes through in this mode.
    pub fn machines(&self) -> Result<Vec<Machine>, Failure> {
        Ok(match self.mode {
            Mode::First | Mode::Grammar => vec![self.first.clone()],
            Mode::Second => vec![self.last().clone()],
            Mode::Compose | Mode::Cascade => vec![self.first.clone(), self.last().clone()],
            Mode::Composed => vec![
                self.composed()
                    .outcome
                    .as_ref()
                    .map_err(|error| failure(error.clone()))?
                    .machine
                    .clone(),
            ],
        })
    }

    pub fn cascade<'a>(
        &self,
        machines: &'a [Machine],
        budget: &mut Budget,
    ) -> Result<Cascade<'a>, Failure> {
        let (first, rest) =
            (&*machines[0].transducer, machines[1..].iter().map(|it| &*it.transducer));
        if self.backward {
            Cascade::backward(first, rest, self.semiring, budget).map_err(failure)
        } else {
            Cascade::forward(first, rest, self.semiring).map_err(failure)
        }
    }

    pub fn list(&self, forest: &Forest, k: usize, budget: &mut Budget) -> Result<Listing, Failure> {
        let (outputs, proved_best) = if self.unique {
            forest.distinct(k, budget).map(|it| (it.outputs, it.proved_best)).map_err(failure)?
        } else {
            (forest.best(k, budget).map_err(failure)?, true)
        };
        Ok(Listing { outputs, proved_best, count: forest.derivation_count() })
    }

    pub fn open_domain(
        &self,
        machine: &Machine,
        input: Option<&Tree>,
        budget: &mut Budget,
    ) -> Result<Action, Failure> {
        let samples = Vec::from_iter(input.cloned());
        let mut workspace = Workspace::new("automata", format!("The domain of {}", machine.name));
        workspace.rules = machine.transducer.domain(&samples, self.semiring, budget)?.to_string();
        workspace.notes = format!(
            "This automaton accepts the trees on which {} gives an output. A state such as `q+r` \
             stands for a subtree that both q and r must read, and `any` for one that is deleted.",
            machine.name
        );
        let unquoted = |tree: &Tree| tree.map(|_, label| crate::xtop::unquoted(label));
        workspace.input =
            input.map(|tree| write_tree(&unquoted(tree), TreeFormat::Brackets)).unwrap_or_default();
        Ok(Action::Open(Box::new(workspace)))
    }

    /// A grammar has no input, so a tree is judged by whether the grammar derives it.
    fn membership(&self, tree: &Tree, budget: &mut Budget) -> Result<Verdict, Failure> {
        let forest = self
            .first
            .transducer
            .apply(&Tree::leaf("".into()), self.semiring, budget)
            .map_err(failure)?;
        let weight =
            forest.weigh(tree, budget).map_err(failure)?.map(|weight| format!("weight {weight}"));
        let words = weight.clone().unwrap_or_else(|| "not derived".into());
        Ok(Verdict {
            accepted: weight.is_some(),
            words,
            results: Vec::from_iter(weight),
            ..Verdict::default()
        })
    }

    /// How often each written rule is used in `forest`, which `machine` made.
    fn count_rules(machine: &Machine, forest: &Forest, counts: &mut IndexMap<usize, usize>) {
        let is_own = std::ptr::eq(&*forest.transducer, &*machine.transducer);
        for id in forest.used_rules() {
            let sources = if is_own {
                machine.sources(id)
            } else {
                Vec::from_iter(machine.number(forest.transducer.rule(id)))
            };
            sources.into_iter().for_each(|number| *counts.entry(number).or_default() += 1);
        }
    }
}

impl Program for Loaded {
    fn rules(&self) -> Vec<Rule> {
        let editors = [(Some(&self.first), Editor::Rules), (self.second.as_ref(), Editor::Second)];
        let mut rules = Vec::new();
        for (machine, editor) in editors {
            let Some(Machine { transducer, .. }) = machine else { continue };
            rules.extend(transducer.rules.iter().map(|rule| {
                Rule::new(editor, rule.span, shortened(&transducer.rule_text(rule), 60))
            }));
        }
        rules
    }

    fn controls(&self) -> Vec<Control> {
        let option = |key, label, field| Control::new(Slot::Option, key, label, field);
        let mut controls = Vec::new();
        if self.second.is_some() {
            let value = MODES.iter().find(|mode| mode.0 == self.mode).map_or("", |mode| mode.1);
            controls.push(option(
                "mode",
                "",
                Field::choice(value, &MODES.map(|(_, value, label)| (value, label))),
            ));
        }
        let semiring = if self.semiring == Semiring::Real { "real" } else { "tropical" };
        controls.push(option(
            "semiring",
            "Weights",
            Field::choice(semiring, &[("real", "real"), ("tropical", "tropical")]),
        ));
        if self.mode != Mode::Compose {
            controls.push(option(
                "k",
                "Best",
                Field::Number { value: Some(self.k), least: 1, most: MOST_RESULTS },
            ));
            controls.push(option("unique", "Distinct", Field::Toggle(self.unique)));
        }
        controls.extend(
            self.can_run_backward()
                .then(|| option("backward", "Backward", Field::Toggle(self.backward))),
        );
        controls
    }

    fn badges(&self) -> Vec<(Editor, Entry)> {
        let editors = [
            (Some(&self.first).filter(|_| self.mode != Mode::Grammar), Editor::Rules),
            (self.second.as_ref(), Editor::Second),
        ];
        let mut all = Vec::new();
        for (machine, editor) in editors {
            let Some(machine) = machine else { continue };
            all.extend(
                badges(machine, |span| Some(Action::reveal(editor, span)))
                    .into_iter()
                    .map(|badge| (editor, badge)),
            );
        }
        all
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let tree = read(input)?;
        if self.mode == Mode::Grammar {
            return self.membership(&tree, budget);
        }
        let machines = self.machines()?;
        let cascade = self.cascade(&machines, budget)?;
        let forest = cascade.apply(&tree, budget).map_err(failure)?;
        // A short list is given whole, so that ties at the cut-off cannot make two equal sets differ.
        let is_few = forest.derivation_count() * tree.node_count() as f64 <= 4000.0;
        let mut listing = self.list(&forest, if is_few { usize::MAX } else { self.k }, budget)?;
        let rank = |output: &Output| (output.cost * 1e9).round() + 0.0;
        listing
            .outputs
            .sort_by(|a, b| rank(a).total_cmp(&rank(b)).then_with(|| a.text().cmp(b.text())));
        let distinct: crate::collections::IndexSet<_> =
            listing.outputs.iter().map(Output::text).collect();
        let noun = if self.backward { "input" } else { "output" };
        let mut words = match distinct.len() {
            0 => format!("no {noun}"),
            count if is_few => counted(count, noun),
            _ => listing.derivations(),
        };
        let mut fired = IndexMap::default();
        Self::count_rules(&machines[machines.len() - 1], &forest, &mut fired);
        let mut stuck = forest.stuck(&tree).filter(|_| machines.len() == 1);
        if machines.len() == 2 {
            let middles =
                self.first.transducer.apply(&tree, self.semiring, budget).map_err(failure)?;
            Self::count_rules(&self.first, &middles, &mut fired);
            stuck = middles.stuck(&tree);
        }
        if self.mode == Mode::Compose
            && let Some(Ok(comparison)) =
                self.composed().compare(&forest, &tree, self.semiring, budget)
        {
            words += if comparison.agrees() { ", both ways" } else { ", but the two ways differ" };
        }
        let fault = stuck.map(|it| {
            format!("{} {} {}", it.state.index(), tree.label(it.node), tree.children(it.node).len())
        });
        Ok(Verdict {
            accepted: !forest.is_empty(),
            words,
            results: distinct.into_iter().map(String::from).collect(),
            fault: fault.unwrap_or_default(),
            fired: fired.into_iter().collect(),
            ..Verdict::default()
        })
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        let input = input.filter(|_| self.mode != Mode::Grammar).map(read).transpose()?;
        if self.mode == Mode::Compose {
            return Ok(Box::new(Composing::new(self, input, budget)));
        }
        // With no tree to read, one that the rules can read shows them at work.
        let sample = || {
            self.samples(&mut fastrand::Rng::with_seed(1), 1)
                .first()
                .and_then(|text| read(text).ok())
        };
        let input = input.or_else(sample).unwrap_or_else(|| Tree::leaf("…".into()));
        let rank = picks.number("rank").unwrap_or(1).saturating_sub(1);
        Ok(Box::new(Derivation::new(self, input, rank, budget)?))
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let machine = if self.mode == Mode::Second { self.last() } else { &self.first };
        let machine =
            if self.backward && self.mode == Mode::Composed { self.last() } else { machine };
        samples::trees(
            &machine.transducer,
            self.backward || self.mode == Mode::Grammar,
            random,
            count,
        )
    }
}

/// One badge for each property. `show` makes the action that shows the rule at a span.
pub(super) fn badges(
    machine: &Machine,
    show: impl Fn(crate::text::Span) -> Option<Action>,
) -> Vec<Entry> {
    let badge = |property: Property| {
        Some(match machine.transducer.breach(property, &mut Budget::new(20_000_000)).ok()? {
            None => Entry { tone: Tone::Good, ..Entry::new(property.name()) },
            Some(breach) => {
                let rules = machine.transducer.numbered_rules();
                let spans: Vec<_> =
                    breach.related.iter().map(|it| it.0).chain([breach.span]).collect();
                let numbers = rules
                    .filter(|(_, rule)| spans.contains(&rule.span))
                    .filter_map(|(_, rule)| machine.number(rule));
                Entry {
                    tone: Tone::Bad,
                    note: breach.message,
                    tags: numbers.fold(Default::default(), crate::draw::Tags::and_rule),
                    action: show(breach.span),
                    ..Entry::new(format!("not {}", property.name()))
                }
            }
        })
    };
    Property::ALL.into_iter().filter_map(badge).collect()
}
