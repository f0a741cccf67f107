//! What the output language says of one output, and which rule is to blame if it is ill formed.

use super::super::loaded::Loaded;
use super::super::replay::{Ending, Replay};
use crate::automata::{Formalism, Source, StateId, Verdict};
use crate::contract::{Block, Entry, Frame, Highlight, Panel, Rule, code};
use crate::document::Editor;
use crate::draw::{Note, Tone};
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, listed};
use crate::tree::{NodeId, Tree};

const MOST_ON_CARD: usize = 2;
const MOST_CHILDREN: usize = 4;

pub(in crate::views::xtop) struct Review {
    /// For each node, the names of its states.
    states: Vec<Vec<String>>,
    pub fault: Option<Fault>,
}

pub(in crate::views::xtop) struct Fault {
    node: NodeId,
    place: String,
    /// A clause.
    reason: String,
    /// Nodes where another label would make the output well formed, and those on the way to them.
    suspects: Vec<Suspect>,
}

struct Suspect {
    node: NodeId,
    place: String,
    suspicion: Suspicion,
}

enum Suspicion {
    /// This other label would do.
    Label(String),
    /// It is on the way to such a label.
    Above,
    /// No other label below would mend the output, and this is a child of the node that fails.
    Child,
}

impl Review {
    pub(super) fn new(
        language: &Source,
        output: &Tree,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let (automaton, run) = (&language.automaton, language.automaton.run(output, budget)?);
        // The reader wrote none of the states that an expression or a formula is compiled to.
        let is_compiled =
            matches!(language.formalism, Formalism::Expression(_) | Formalism::Formula(_));
        let is_named = |state: &&StateId| !is_compiled && state.index() < language.named_states;
        let names = |node| {
            run.states(node)
                .iter()
                .filter(is_named)
                .map(|&state| automaton.state_name(state).to_owned())
        };
        let states = Vec::from_iter(
            output.nodes().map(|node| Vec::from_iter(names(node).take(MOST_ON_CARD + 1))),
        );
        let Some(node) = run.verdict().failure() else { return Ok(Self { states, fault: None }) };
        // A node that is only a part of a rule goes by its label.
        let seen_as = |&node: &NodeId| match &states[node.index()][..] {
            [] => code(output.label(node), 20),
            [name] => code(name, 20),
            names => {
                let more = if run.states(node).len() > names.len() { ", …" } else { "" };
                code(&format!("{{{}{more}}}", names.join(", ")), 70)
            }
        };
        let (label, children) = (code(output.label(node), 30), output.children(node));
        let reason = match run.verdict() {
            Verdict::Stuck(_) if is_compiled => "none of its trees has this subtree".into(),
            _ if is_compiled => "it does not have this tree".into(),
            Verdict::Stuck(_) if children.is_empty() => {
                format!("no rule there has the leaf {label}")
            }
            Verdict::Stuck(_)
                if !automaton.is_unranked()
                    && automaton.find_symbol(output.label(node), children.len()).is_none() =>
            {
                format!(
                    "no rule there has {label} with {}",
                    counted(children.len(), "child|children")
                )
            }
            Verdict::Stuck(_) => {
                format!("no rule there has {label} over {}", listed(children.iter().map(seen_as)))
            }
            _ => format!("it is read as {}, and a whole tree cannot be that", seen_as(&node)),
        };
        let acceptor = automaton.acceptor();
        let mends =
            run.verdict().blame(output, || &acceptor).map(|blame| blame.mends).unwrap_or_default();
        let suspect = |node, suspicion| Suspect { node, place: output.describe(node), suspicion };
        let mends = Vec::from_iter(mends.into_iter().filter(|&(mended, _)| mended != node));
        let children = children.iter().take(if mends.is_empty() { MOST_CHILDREN } else { 0 });
        let mut suspects = Vec::from_iter(children.map(|&node| suspect(node, Suspicion::Child)));
        for (mended, label) in mends.into_iter().take(MOST_ON_CARD) {
            let between = output
                .ancestors(mended)
                .filter(|&above| above != mended)
                .take_while(|&above| above != node && output.contains(node, above));
            suspects.push(suspect(mended, Suspicion::Label(code(&label, 30))));
            suspects.extend(between.map(|above| suspect(above, Suspicion::Above)));
        }
        Ok(Self {
            states,
            fault: Some(Fault { node, place: output.describe(node), reason, suspects }),
        })
    }

    pub fn ending(&self) -> Ending {
        let fault = self.fault.as_ref().map(|fault| fault.node);
        let card = |(node, names): (usize, &Vec<String>)| {
            let tone = if fault == Some(NodeId::new(node)) { Tone::Bad } else { Tone::Plain };
            let name = |(at, name): (usize, &String)| {
                Note::new(if at < MOST_ON_CARD { name } else { "…" }, tone)
            };
            let none = (names.is_empty() && tone == Tone::Bad).then(|| Note::new("∅", tone));
            names.iter().enumerate().map(name).chain(none).collect()
        };
        Ending { notes: self.states.iter().enumerate().map(card).collect(), fault }
    }

    /// Adds the fault and its rule to the last frame of `replay`.
    pub fn add_to(&self, frame: &mut Frame, replay: &Replay, loaded: &Loaded) {
        let Some(Fault { node, place, reason, suspects }) = &self.fault else { return };
        let makers = replay.makers();
        let Some(&(rule, ..)) = makers.get(node.index()) else { return };
        let (machine, names) = (&replay.machine, &replay.machine.transducer);
        frame.caption += &format!(
            " The output language fails at {place} of the output: {reason}. The rule {} wrote that node.",
            code(&names.rule_text(names.rule(rule)), 70)
        );
        let written = |rule| {
            Vec::from_iter(
                machine.sources(rule).into_iter().filter_map(|source| loaded.rules.get(source)),
            )
        };
        let line = |rule: &&Rule| {
            let owner = match rule.editor {
                _ if loaded.second.is_none() => "",
                Editor::Rules => " of M",
                _ => " of N",
            };
            format!("{}{owner}", rule.name.split(':').next().unwrap_or_default())
        };
        let lines = |rule| listed(written(rule).iter().map(line));
        let guilty = Entry { tone: Tone::Bad, note: lines(rule), ..machine.entry(rule) };
        let mut blocks = vec![Block::List(vec![guilty])];
        let (mut others, mut seen) = (Vec::new(), vec![rule]);
        for Suspect { node, place, suspicion } in suspects {
            let maker = makers.get(node.index()).map(|&(maker, _, _)| maker);
            let Some(maker) = maker.filter(|rule| !seen.contains(rule)) else { continue };
            let why = match suspicion {
                Suspicion::Label(label) => {
                    format!("it wrote {place} of the output, where {label} would do.")
                }
                Suspicion::Above => {
                    format!("it wrote {place} of the output, and chose the states below it.")
                }
                Suspicion::Child => format!("it wrote {place} of the output."),
            };
            if others.is_empty() && matches!(suspicion, Suspicion::Label(_)) {
                frame.caption += &format!(" Or the mistake is on {}: {why}", lines(maker));
            }
            others.push(Entry { note: format!("{}: {why}", lines(maker)), ..machine.entry(maker) });
            seen.push(maker);
        }
        if !others.is_empty() {
            blocks.extend([
                Block::Text("The mistake may also be in what was written below it:".into()),
                Block::List(others),
            ]);
        }
        frame.panels.insert(0, Panel::new("Guilty rule", blocks).detail(place));
        frame
            .highlights
            .extend(written(rule).iter().map(|rule| (rule.editor, rule.span, Highlight::Failed)));
        frame.rules = machine.sources(rule);
    }
}
