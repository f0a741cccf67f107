//! The inspector: the node's set, "why not?", the derivations, the rules drawn small, and the automaton.

use super::figure::{elementary, elementary_mark, group_tags};
use super::run::{MOST_RANKED, Parsing, Step};
use super::wording::{derivations_in_words, state_in_words};
use crate::draw::{Colour, Figure, Lens, Mark, Part, Picture, Tags, Tone};
use crate::gncn::{Cover, Grammar, Kind, Misfit, PieceId, RuleId, why_not};
use crate::text::{Span, counted, shortened};
use crate::tree::{NodeId, Tree};
use crate::workspace::view::{
    Action, At, Block, Control, Editor, Entry, Field, Highlight, Panel, Row, Slot,
};

/// With more rules than this, a name is typed rather than chosen.
const MOST_RULES_IN_MENU: usize = 200;

/// The rule that the reader asked about, and the node.
pub(super) struct Asked {
    rule: RuleId,
    node: NodeId,
    pub misfit: Option<Misfit>,
}

impl Asked {
    pub fn highlight(&self, grammar: &Grammar) -> Option<(Editor, Span, Highlight)> {
        Some((
            Editor::Rules,
            grammar.rule(self.rule).source.label(self.misfit.as_ref()?.in_rule).span,
            Highlight::Failed,
        ))
    }
}

impl Parsing {
    fn inspected(&self, at: &At) -> NodeId {
        at.selected("input", &self.tree).unwrap_or_else(|| self.node_of(self.steps[at.step]))
    }

    pub(super) fn asked_about(&self, at: &At) -> Option<Asked> {
        let rule = RuleId::new(
            self.grammar()
                .rules
                .iter()
                .position(|rule| rule.name == at.focus().text("rule").trim())?,
        );
        let node = Some(self.inspected(at))
            .filter(|node| self.chart.rows[node.index()].is_some())
            .or(self.chart.dead_end)?;
        Some(Asked {
            rule,
            node,
            misfit: why_not(self.grammar(), &self.chart, &self.tree, rule, node),
        })
    }

    pub(super) fn panels(&self, at: &At, asked: Option<&Asked>) -> Vec<Panel> {
        let mut panels = vec![self.set_panel(at), self.why_not_panel(at, asked)];
        if self.steps[at.step] == Step::Split
            && self.steps.len() > 2
            && asked.is_none()
            && at.selected("input", &self.tree).is_none()
        {
            return vec![self.pieces_panel(at), self.rules_panel(at)];
        }
        if let Some(cover) = self.cover().filter(|_| {
            matches!(self.steps[at.step], Step::Pick(_) | Step::Transfer(_) | Step::Done)
        }) {
            panels.extend([self.derivation_panel(cover, at), self.ranking_panel(at)]);
        }
        panels.extend([self.automaton_panel(at), self.rules_panel(at), self.pieces_panel(at)]);
        panels
    }

    fn set_panel(&self, at: &At) -> Panel {
        let node = self.inspected(at);
        let (annotations, since) = (self.chart.annotations(node), self.annotated_at[node.index()]);
        let pruned_by = self.chart.pruned_by(self.grammar(), node);
        let is_picking =
            !matches!(self.steps[at.step], Step::Split | Step::Annotate(_) | Step::Prune(_));
        let choice = self
            .cover()
            .filter(|_| is_picking)
            .and_then(|cover| cover.places[node.index()].annotation);
        let entry = |i: usize| {
            let annotation = &annotations[i];
            let kind = format!("type {}", self.grammar().piece_type(annotation.piece));
            let (tone, note) = match pruned_by[i].filter(|_| at.step > since) {
                _ if choice == Some(i as u32) => (Tone::Current, format!("{kind}, picked")),
                Some(by) => (
                    Tone::Struck,
                    format!("pruned: {} is cheaper", self.name(node, &annotations[by])),
                ),
                None => (Tone::Plain, kind),
            };
            let (detail, tags) = (
                format!("@{}", self.chart.cost(node, annotation)),
                Tags::rule(self.rule_of(annotation).0),
            );
            Entry {
                detail,
                note,
                tone,
                tags,
                ..Entry::new(self.names(node, annotation, 12).join("+"))
            }
        };
        let text = |text: &str| vec![Block::Text(text.into())];
        let blocks = match annotations {
            _ if since == usize::MAX => text("The parse ended before it came to this node."),
            [] if self.tree.is_leaf(node) => text("A word, of type none."),
            _ if at.step < since => text("This node has no set yet."),
            [] => text("No piece fits here."),
            _ => {
                let (shown, pager) =
                    at.page("set", annotations.len(), 12, choice.unwrap_or(0) as usize);
                vec![Block::List(shown.map(entry).collect()), pager]
            }
        };
        Panel::new("Annotations", blocks).detail(format!(
            "{} at {}",
            shortened(self.tree.label(node), 16),
            self.tree.describe(node)
        ))
    }

    fn why_not_panel(&self, at: &At, asked: Option<&Asked>) -> Panel {
        let (grammar, name) = (self.grammar(), at.focus().text("rule"));
        let field = if grammar.rules.len() <= MOST_RULES_IN_MENU {
            let names = grammar.rules.iter().map(|rule| (rule.name.as_str(), rule.name.as_str()));
            Field::choice(name, &[("", "choose…")].into_iter().chain(names).collect::<Vec<_>>())
        } else {
            Field::Text { value: name.into(), placeholder: "a rule's name".into() }
        };
        let mut blocks = vec![Block::Control(Control::new(Slot::Focus, "rule", "Rule", field))];
        if let Some(Asked { rule: id, node, misfit }) = asked {
            let (rule, annotations) = (grammar.rule(*id), self.chart.annotations(*node));
            let own = annotations
                .iter()
                .filter(|annotation| self.rule_of(annotation).0 == id.index())
                .min_by_key(|annotation| annotation.cost);
            let answer = match (misfit, own) {
                (Some(misfit), _) => misfit.reason.clone(),
                (None, Some(own)) => format!(
                    "{} does fit at {}, for a cost of {} so far",
                    self.name(*node, own),
                    self.tree.describe(*node),
                    self.chart.cost(*node, own)
                ),
                (None, None) => format!(
                    "{} does fit at {}, but something cheaper does too",
                    rule.name,
                    self.tree.describe(*node)
                ),
            };
            let picture = elementary(&rule.source, misfit.as_ref().map(|misfit| misfit.in_rule));
            blocks.extend([Block::Text(answer + "."), Block::Figure(Figure::of(picture).scene())]);
        }
        Panel::new("Why not here?", blocks)
    }

    fn derivation_panel(&self, cover: &Cover, at: &At) -> Panel {
        let derivation = cover.derivation();
        let (picked, current) = if let Step::Pick(group) = self.steps[at.step] {
            (group, Some(group))
        } else {
            (usize::MAX, None)
        };
        let in_view = cover.places[self.inspected(at).index()].group as usize;
        let centre =
            derivation.nodes().find(|&node| *derivation.label(node) == in_view).unwrap_or_default();
        let picture = Picture::of(&derivation, Lens { centre, ..Lens::THUMBNAIL }, |node| {
            let (i, group) = (*derivation.label(node), &cover.groups()[*derivation.label(node)]);
            let address = group.host.map(|(host, at)| {
                self.grammar().rule(cover.groups()[host].rule).source.last_steps(at, 6)
            });
            Mark {
                colour: (i <= picked).then(|| Colour::nth(i)),
                tone: if current == Some(i) {
                    Tone::Current
                } else if i > picked {
                    Tone::Faded
                } else {
                    Tone::Plain
                },
                edge: if self.grammar().rule(group.rule).is_auxiliary {
                    crate::draw::Edge::Dashed
                } else {
                    crate::draw::Edge::Solid
                },
                edge_label: address.map_or(String::new(), |address| {
                    if address.is_empty() { "root".into() } else { address }
                }),
                tags: group_tags(cover, i),
                ..Mark::new(group.name())
            }
        });
        Panel::new("Derivation tree", vec![Block::Figure(Figure::of(picture).scene())])
            .detail("dashed: adjoined")
    }

    fn ranking_panel(&self, at: &At) -> Panel {
        let entry = |i: usize| {
            let cover = &self.ranked[i];
            let names: Vec<&str> =
                cover.groups().iter().take(30).map(|group| group.name()).collect();
            let tone = if i == self.chosen { Tone::Current } else { Tone::Plain };
            Entry {
                detail: format!("@{}", cover.cost()),
                tone,
                ..Entry::button(
                    shortened(&names.join(" "), 70),
                    Action::set(Slot::Pick, "derivation", i),
                )
            }
        };
        let (shown, pager) = at.page("derivations", self.ranked.len(), 8, self.chosen);
        let mut blocks = vec![Block::List(shown.map(entry).collect()), pager];
        match self.ranked.len() {
            listed if self.chart.derivations.to_u64() == Some(listed as u64) => {}
            MOST_RANKED => {
                blocks.push(Block::Text(format!("These are the {MOST_RANKED} cheapest.")))
            }
            _ => blocks.push(Block::Text("This parse is too large to list the others.".into())),
        }
        Panel::new("By cost", blocks).detail(derivations_in_words(&self.chart.derivations))
    }

    fn automaton_panel(&self, at: &At) -> Panel {
        let parser = &self.parser;
        let node =
            Some(self.inspected(at)).filter(|node| self.annotated_at[node.index()] <= at.step);
        let row = node.and_then(|node| self.chart.rows[node.index()].as_ref()).map(|(row, _)| row);
        let (transition, state) = (
            row.and_then(|row| row.number),
            row.and_then(|row| row.state_number).map(|state| state as usize),
        );
        // Both are numbered as they are first needed, so those known at a step come first.
        let known = self
            .chart
            .rows
            .iter()
            .zip(&self.annotated_at)
            .filter(|(_, since)| **since <= at.step)
            .filter_map(|(row, _)| row.as_ref());
        let (known_transitions, known_states) =
            known.fold((0, 0), |(transitions, states), (row, _)| {
                (
                    row.number.map_or(transitions, |number| transitions.max(number + 1)),
                    row.state_number.map_or(states, |number| states.max(number as usize + 1)),
                )
            });
        let tone = |is_current| if is_current { Tone::Current } else { Tone::Plain };
        let label = |label: Option<_>| {
            label.map_or("other", |label| self.grammar().symbols.name(label).as_str())
        };

        let (shown, transitions_pager) =
            at.page("transitions", known_transitions, 10, transition.unwrap_or(0));
        let transitions = shown.filter_map(|i| parser.transitions.get_index(i)).map(
            |((symbol, children), to)| {
                let children: Vec<String> =
                    children.iter().take(8).map(|state| format!("q{state}")).collect();
                let left = if children.is_empty() {
                    label(*symbol).into()
                } else {
                    format!("{}({})", label(*symbol), children.join(", "))
                };
                let cells = vec![
                    left,
                    format!("q{}", to.state_number.unwrap_or_default()),
                    format!("+{}", to.added),
                ];
                Row { cells, tone: tone(to.number == transition), ..Row::default() }
            },
        );
        let (shown, states_pager) = at.page("states", known_states, 10, state.unwrap_or(0));
        let states = shown.map(|i| {
            let cells = vec![
                format!("q{i}"),
                label(parser.states[i].label).into(),
                state_in_words(parser, &parser.states[i]),
            ];
            Row { cells, tone: tone(Some(i) == state), ..Row::default() }
        });
        let head = |names: [&str; 3]| names.map(String::from).to_vec();
        let mut blocks = vec![
            Block::Table { head: head(["node", "state", "cost"]), rows: transitions.collect() },
            transitions_pager,
            Block::Table {
                head: head(["state", "label", "types, above the least cost"]),
                rows: states.collect(),
            },
            states_pager,
        ];
        if row.is_some() && transition.is_none() {
            blocks.insert(
                0,
                Block::Text(
                    "This node is beyond the finite automaton, so it was annotated with the stack."
                        .into(),
                ),
            );
        }
        blocks.push(Block::Buttons(vec![Entry::button(
            "Open as automaton",
            Action::Command("automaton".into()),
        )]));
        Panel::new("Automaton", blocks).detail(format!("{} so far", counted(known_states, "state")))
    }

    fn rules_panel(&self, at: &At) -> Panel {
        let rules = &self.grammar().rules;
        let tile = |i: usize| {
            let rule = &rules[i];
            let mut parts = vec![elementary(&rule.source, None).into()];
            parts.extend(rule.target.iter().flat_map(|target| {
                [Part::Sign("→".into()), elementary(target, None).named("target").into()]
            }));
            let (detail, scene) =
                (format!("@{}", rule.cost), Some(Figure::default().row(parts).scene()));
            Entry {
                detail,
                scene,
                tags: Tags::rule(i),
                ..Entry::button(rule.name.as_str(), Action::reveal(Editor::Rules, rule.span))
            }
        };
        let (shown, pager) = at.page("rules", rules.len(), 12, 0);
        Panel::new("Elementary trees", vec![Block::Gallery(shown.map(tile).collect()), pager])
            .detail(crate::text::thousands(rules.len()))
    }

    fn pieces_panel(&self, at: &At) -> Panel {
        let grammar = self.grammar();
        let in_use = match self.steps[at.step] {
            Step::Annotate(node) | Step::Prune(node) => self.chart.annotations(node),
            _ => &[],
        };
        let tile = |id: PieceId| {
            let (piece, rule) = grammar.piece(id);
            let one_level = Tree::unfold(piece.node, |node| {
                (
                    node,
                    if node == piece.node {
                        rule.source.children(node).to_vec()
                    } else {
                        Vec::new()
                    },
                )
            });
            let picture = Picture::of(&one_level, Lens::THUMBNAIL, |shown| {
                let (id, node) =
                    (*one_level.label(shown), rule.source.label(*one_level.label(shown)));
                let kind = match (node.kind, rule.pieces[id.index()]) {
                    _ if shown == NodeId::ROOT => String::new(),
                    (_, Some(lower)) => grammar.piece_name(lower),
                    (Kind::Site, _) => "sub".into(),
                    (Kind::Foot, _) => "adj".into(),
                    _ => "none".into(),
                };
                Mark { edge_label: kind, ..elementary_mark(node) }
            });
            let tone = if in_use.iter().any(|annotation| annotation.piece == id) {
                Tone::Current
            } else {
                Tone::Plain
            };
            let detail =
                if piece.node == NodeId::ROOT { grammar.piece_type(id) } else { String::new() };
            Entry {
                detail,
                tone,
                scene: Some(Figure::of(picture).scene()),
                tags: Tags::rule(piece.rule.index()),
                ..Entry::new(grammar.piece_name(id))
            }
        };
        let (shown, pager) = at.page(
            "pieces",
            grammar.pieces.len(),
            12,
            in_use.first().map_or(0, |annotation| annotation.piece.index()),
        );
        Panel::new(
            "Split tree set",
            vec![Block::Gallery(shown.map(PieceId::new).map(tile).collect()), pager],
        )
        .detail(counted(grammar.pieces.len(), "piece"))
    }
}
