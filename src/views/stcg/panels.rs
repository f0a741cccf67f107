//! The inspector of a derivation.

use super::figure::TREE;
use super::inputs::Direction;
use super::run::Derivation;
use super::settings::{AGAINST, ANSWER, Command};
use super::wording::{kind_of, quoted_words, words_of};
use super::{MOST_ANSWERS, rule_figure};
use crate::contract::{Action, At, Block, Entry, Panel, code, current_if};
use crate::document::Editor;
use crate::draw::{Colour, Edge, Form, Lens, Mark, Picture, Tags, Tone};
use crate::prose::{capitalized, shortened, thousands};
use crate::stcg::Answer;
use crate::text::{TreeFormat, write_tree};
use crate::tree::{Label, NodeId, Visit};

const ANSWERS_PER_PAGE: usize = 5;
const CALLS_PER_PAGE: usize = 8;
const MOST_NODES_WRITTEN: usize = 60;

pub(super) fn all(run: &Derivation, at: &At) -> Vec<Panel> {
    let selected = at.selected(TREE, run.answer().tree());
    let place = run.timeline[at.step].place();
    let mut panels = Vec::from_iter(selected.map(|node| node_panel(run, node)));
    panels.extend(place.is_none().then(|| answers(run, at)));
    let maker = selected.map(|node| run.answer().makers[node.index()]);
    panels.extend(place.or(maker).map(|place| rule_panel(run, place, at)));
    panels.push(derivation(run, at, place));
    panels
}

fn node_panel(run: &Derivation, node: NodeId) -> Panel {
    let (answer, tree) = (run.answer(), run.answer().tree());
    let words = |title, words: Vec<usize>| Entry {
        note: quoted_words(answer.words(), &words),
        detail: thousands(words.len()),
        tags: Tags::of("node", node.index()),
        ..Entry::new(title)
    };
    let entries = vec![
        words("Its own words", answer.own_words(node)),
        words("With its subtree", answer.words_of(node)),
    ];
    Panel::new("Words", vec![Block::List(entries)]).detail(format!(
        "{}, {}",
        tree.label(node),
        tree.describe(node)
    ))
}

/// The start of an answer. A large one is not written out just to be cut short.
fn glimpse(answer: &Answer, direction: Direction) -> String {
    let tree = answer.tree();
    match direction {
        Direction::Generation if answer.words().is_empty() => direction.result(answer),
        Direction::Generation => {
            shortened(&answer.words()[..answer.words().len().min(100)].join(" "), 200)
        }
        Direction::Analysis if tree.node_count() <= MOST_NODES_WRITTEN => {
            write_tree(tree, TreeFormat::Brackets)
        }
        Direction::Analysis => {
            let part = |visit| match visit {
                Visit::Enter(node) => {
                    format!(" {}{}", if tree.is_leaf(node) { "" } else { "(" }, tree.label(node))
                }
                Visit::Leave(node) => if tree.is_leaf(node) { "" } else { ")" }.into(),
            };
            format!(
                "{} …",
                tree.walk(NodeId::ROOT)
                    .take(MOST_NODES_WRITTEN)
                    .map(part)
                    .collect::<String>()
                    .trim_start()
            )
        }
    }
}

fn answers(run: &Derivation, at: &At) -> Panel {
    let (title, turn) = match run.direction {
        Direction::Analysis => ("Analyses", Command::Generate),
        Direction::Generation => ("Sentences", Command::Analyse),
    };
    let count = run.answers.found().len().min(MOST_ANSWERS);

    let entry = |i: usize| {
        let text = glimpse(&run.answers.found()[i], run.direction);
        let switch = [AGAINST.set(run.shown), ANSWER.set(i)];
        match count {
            1 => Entry::new(text),
            _ => Entry {
                detail: (i + 1).to_string(),
                tone: current_if(i == run.shown),
                action: (i != run.shown).then(|| Action::All(switch.into())),
                ..Entry::new(text)
            },
        }
    };
    let mut blocks = vec![Block::Buttons(vec![Entry::command(turn)])];
    blocks.extend(at.list("answers", count, ANSWERS_PER_PAGE, run.shown, entry));
    Panel::new(title, blocks).detail(count.to_string())
}

fn rule_panel(run: &Derivation, place: NodeId, at: &At) -> Panel {
    let (rule, answer) = (run.rule(place), run.answer());
    let (page, pager) = at.page("calls", rule.calls.len(), CALLS_PER_PAGE, 0);
    let call = |i: usize| {
        let (call, child) = (&rule.calls[i], answer.uses.children(place)[i]);
        let (opened, closed) = run.spans[child.index()];
        let elements: Vec<&str> =
            call.elements.iter().map(|&element| rule.string[element].text.as_str()).collect();
        let words = words_of(run, child);
        let structure =
            write_tree(&call.schema.map(|_, pattern| pattern.text.clone()), TreeFormat::Brackets);
        let written = match call.target {
            Some(_) => format!("{} ~ {structure}", elements.join(" ")),
            None => format!("<{} {structure}>", call.names.join("|")),
        };
        let note = match run.direction {
            _ if closed <= at.step => format!("solved by {}: {words}", run.rule(child).name),
            Direction::Analysis => format!("which must derive {words}"),
            Direction::Generation => "whose words are still to come".into(),
        };
        Entry {
            note: format!("{}, {note}", capitalized(kind_of(call))),
            colour: Some(Colour::nth(i)),
            tags: Tags::of("call", i),
            ..Entry::button(code(&written, 60), Action::Step(opened))
        }
    };
    let feature = |(variable, value): &(usize, Label)| Entry {
        detail: "feature".into(),
        ..Entry::new(format!("`{}` = {value}", rule.variables[*variable]))
    };
    let is_closed = run.spans[place.index()].1 <= at.step;
    let features =
        run.used(place).features.iter().filter(|_| is_closed).take(CALLS_PER_PAGE).map(feature);
    let entries: Vec<Entry> = page.map(call).chain(features).collect();
    let mut blocks = vec![Block::Figure(rule_figure::of(rule).scene())];
    blocks.extend((!entries.is_empty()).then_some(Block::List(entries)));
    blocks.extend([
        pager,
        Block::button("Show in the editor", Action::reveal(Editor::Rules, rule.span)),
    ]);
    Panel::new("Rule", blocks).detail(rule.name.as_str())
}

fn derivation(run: &Derivation, at: &At, place: Option<NodeId>) -> Panel {
    let uses = &run.answer().uses;
    let lens = Lens { centre: place.unwrap_or(NodeId::ROOT), ..Lens::THUMBNAIL };
    let is_subreference = |node| run.caller(node).is_some_and(|(_, call)| call.target.is_some());
    let mut has_dashes = false;
    let picture = Picture::of(uses, lens, |node| {
        has_dashes |= is_subreference(node);
        Mark {
            tone: match run.spans[node.index()].0 {
                _ if place == Some(node) => Tone::Current,
                opened if opened > at.step => Tone::Faded,
                _ => Tone::Plain,
            },
            form: Form::State,
            edge: if is_subreference(node) { Edge::Dashed } else { Edge::Solid },
            tags: Tags::of("use", node.index()).and_rule(uses.label(node).rule),
            ..Mark::new(uses.label(node).name.as_str())
        }
    });
    let mut blocks = vec![Block::figure(picture.named("derivation"))];
    blocks.extend(has_dashes.then(|| Block::Text("A dashed edge is a subreference.".into())));
    Panel::new("Derivation tree", blocks)
}
