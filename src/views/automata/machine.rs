//! An automaton as the page shows it: in words, as a graph and as a table, all tagged alike.

use std::cell::OnceCell;

use crate::automata::{Automaton, Formalism, RuleId, Run, Source, StateId, Unranked};
use crate::blame::{Acceptor, Blame};
use crate::collections::IndexMap;
use crate::contract::{Action, At, Block, Panel, Row, Rule, code, current_if, quotable};
use crate::document::Editor;
use crate::draw::{Figure, Graph, Hyperedge, Part, Tags, Tone, Vertex};
use crate::prose::{counted, listed, shortened, thousands};
use crate::text::{Span, TreeFormat, write_tree};
use crate::tree::Tree;

/// The most states and rules in a graph that shares the canvas, and in one that has it alone.
const SMALL_GRAPH: (usize, usize) = (16, 40);
const LARGE_GRAPH: (usize, usize) = (60, 200);
const LONGEST_NAME: usize = 32;
/// Lists within a sentence or a cell are cut here.
const MOST_LISTED: usize = 8;
pub(super) const ROWS_PER_PAGE: usize = 16;

pub(super) struct Machine {
    pub automaton: Automaton,
    pub formalism: Formalism,
    /// Whether its rules are written from the root down.
    pub is_top_down: bool,
    /// The states after these stand for parts of rules.
    pub named_states: usize,
    /// `None` if the automaton was made rather than written.
    editor: Option<Editor>,
    /// For each rule that is written, its place in `Program::rules` and in the text.
    places: Vec<Option<(usize, Span)>>,
    acceptor: OnceCell<Option<Acceptor>>,
}

impl Machine {
    /// Adds the automaton's rules to `rules`.
    pub fn written(mut source: Source, editor: Editor, rules: &mut Vec<Rule>) -> Self {
        let spans = std::mem::take(&mut source.spans);
        let mut machine = Self { editor: Some(editor), ..Self::read(source) };
        let place = |((id, _), span): ((RuleId, _), Option<Span>)| {
            rules.push(Rule::new(editor, span?, machine.rule_text(id)));
            Some((rules.len() - 1, span?))
        };
        machine.places = machine.automaton.rules().zip(spans).map(place).collect();
        machine
    }

    pub fn made(automaton: Automaton) -> Self {
        let named_states = automaton.state_count();
        let formalism = Formalism::BottomUp;
        Self {
            automaton,
            formalism,
            is_top_down: false,
            named_states,
            editor: None,
            places: Vec::new(),
            acceptor: OnceCell::new(),
        }
    }

    /// For a text that is in no editor.
    pub fn read(Source { automaton, named_states, formalism, .. }: Source) -> Self {
        let is_top_down = matches!(formalism, Formalism::Grammar | Formalism::TopDown);
        Self { formalism, is_top_down, named_states, ..Self::made(automaton) }
    }

    pub fn turned_down(self) -> Self {
        Self { is_top_down: true, ..self }
    }

    pub fn unranked(&self) -> Option<&Unranked> {
        if let Formalism::Unranked(unranked) = &self.formalism { Some(unranked) } else { None }
    }

    /// The rules of an unranked automaton are the written ones.
    pub fn rule_count(&self) -> usize {
        self.unranked().map_or(self.automaton.rule_count(), |unranked| unranked.rules.len())
    }

    /// `None` if this automaton's `run` accepts the tree.
    pub fn blame(&self, tree: &Tree, run: &Run) -> Option<Blame> {
        run.verdict().blame(tree, || self.acceptor.get_or_init(|| self.automaton.acceptor()))
    }

    /// The rule's place in `Program::rules`.
    pub fn number(&self, rule: RuleId) -> Option<usize> {
        Some(self.places.get(rule.index())?.as_ref()?.0)
    }

    pub fn numbers(&self, rules: &[RuleId]) -> Vec<usize> {
        rules.iter().filter_map(|&rule| self.number(rule)).collect()
    }

    pub fn is_named(&self, state: StateId) -> bool {
        state.index() < self.named_states
    }

    pub fn name(&self, state: StateId) -> String {
        shortened(self.automaton.state_name(state), LONGEST_NAME)
    }

    /// `p, q`.
    pub fn names(&self, states: &[StateId]) -> String {
        self.first_names(states, states.len())
    }

    /// The same for `count` states, of which `states` are the first.
    pub fn first_names(&self, states: &[StateId], count: usize) -> String {
        let mut names: Vec<_> =
            states.iter().take(MOST_LISTED).map(|&state| self.name(state)).collect();
        let rest = count - names.len();
        names.extend((rest > 0).then(|| format!("and {} more", thousands(rest))));
        names.join(", ")
    }

    /// `{p, q}` or `∅`.
    pub fn set(&self, states: &[StateId]) -> String {
        if states.is_empty() { "∅".into() } else { format!("{{{}}}", self.names(states)) }
    }

    /// "3 states and 7 rules".
    pub fn size(&self) -> String {
        let states = if self.unranked().is_some() {
            self.named_states
        } else {
            self.automaton.state_count()
        };
        let rules = self.rule_count();
        format!("{} and {}", counted(states, "state"), counted(rules, "rule"))
    }

    pub fn symbol(&self, rule: RuleId) -> String {
        let symbol =
            self.automaton.rule(rule).symbol.map(|symbol| self.automaton.symbol_name(symbol));
        let label =
            self.unranked().and_then(|unranked| unranked.rule(rule)).map(|rule| &rule.label);
        label.or(symbol).map_or("ε".into(), |name| match name.as_str() {
            "" => "\"\"".into(),
            name => shortened(name, LONGEST_NAME),
        })
    }

    /// The states of a rule's children, or the expression for them.
    pub fn children_text(&self, id: RuleId) -> String {
        let Some(rule) = self.unranked().and_then(|unranked| unranked.rule(id)) else {
            return self.names(self.automaton.rule(id).children);
        };
        let text = Vec::from_iter(rule.children.split_whitespace().take(100)).join(" ");
        // A DTD has the brackets of the children as part of the expression.
        let inside =
            text.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).filter(|inside| {
                inside
                    .find(')')
                    .is_none_or(|close| inside.find('(').is_some_and(|open| open < close))
            });
        shortened(inside.unwrap_or(&text), 120)
    }

    /// `f(p, q)`, `a`, or the state of an epsilon rule, to be set as code.
    pub fn left_side(&self, id: RuleId) -> String {
        let is_epsilon = self.automaton.rule(id).symbol.is_none() && self.unranked().is_none();
        let text = match self.children_text(id) {
            state if is_epsilon => state,
            children if children.is_empty() => self.symbol(id),
            children => format!("{}({children})", self.symbol(id)),
        };
        quotable(&text, usize::MAX)
    }

    /// The rule in the direction that its notation writes it.
    pub fn rule_text(&self, id: RuleId) -> String {
        let (left, target) = (self.left_side(id), self.name(self.automaton.rule(id).target));
        if self.is_top_down {
            format!("{target} → {left}")
        } else {
            format!("{left} → {target}")
        }
    }

    /// Up to three rules in full, or else the first.
    pub fn rule_texts(&self, rules: &[RuleId]) -> String {
        let texts: Vec<_> =
            rules.iter().take(3).map(|&id| code(&self.rule_text(id), usize::MAX)).collect();
        if rules.len() > 3 { format!("{} and other rules", texts[0]) } else { listed(texts) }
    }

    /// The kinds of tag for its states, and for those of its rules that no editor holds.
    fn tag_kinds(&self) -> (&'static str, &'static str) {
        match self.editor {
            Some(Editor::Rules) => ("state", "part"),
            Some(_) => ("secondstate", "secondpart"),
            None => ("newstate", "newrule"),
        }
    }

    fn and_state(&self, tags: Tags, state: StateId) -> Tags {
        tags.and(self.tag_kinds().0, state.index())
    }

    pub fn state_tags(&self, state: StateId) -> Tags {
        self.and_state(Tags::default(), state)
    }

    pub fn rule_tags(&self, rules: &[RuleId]) -> Tags {
        rules.iter().take(50).fold(Tags::default(), |tags, &rule| match self.number(rule) {
            Some(number) => tags.and_rule(number),
            None => tags.and(self.tag_kinds().1, rule.index()),
        })
    }

    fn fits(&self, (states, rules): (usize, usize)) -> bool {
        self.unranked().is_none()
            && self.automaton.state_count() <= states
            && self.automaton.rule_count() <= rules
    }

    /// Whether the graph can be read beside something else.
    pub fn is_small(&self) -> bool {
        self.fits(SMALL_GRAPH)
    }

    /// The graph, unless it is too large to read. In a written automaton, rules that differ only
    /// in their symbol share a box; in a made one each may have to appear by itself.
    pub fn graph(
        &self,
        state_tone: impl Fn(StateId) -> Tone,
        rule_tone: impl Fn(RuleId) -> Tone,
    ) -> Option<Graph> {
        if !self.fits(LARGE_GRAPH)
            || self.automaton.rules().any(|(_, rule)| rule.children.len() > 12)
        {
            return None;
        }
        let vertex = |state| Vertex {
            label: self.name(state),
            accepting: self.automaton.is_final(state),
            tone: state_tone(state),
            colour: None,
            tags: self.state_tags(state),
        };
        let mut boxes: IndexMap<_, Vec<RuleId>> = IndexMap::default();
        for (id, rule) in self.automaton.rules() {
            let apart = self.editor.is_none().then_some(id);
            boxes.entry((rule.children, rule.target, apart)).or_default().push(id);
        }
        let edge = |((children, target, _), rules): ((&[StateId], StateId, _), Vec<RuleId>)| {
            let symbols: Vec<_> = rules.iter().map(|&rule| self.symbol(rule)).collect();
            let mut tones = rules.iter().map(|&rule| rule_tone(rule));
            Hyperedge {
                sources: children.iter().map(|child| child.index()).collect(),
                target: target.index(),
                label: shortened(&symbols.join(", "), LONGEST_NAME),
                tone: tones
                    .find(|tone| !matches!(tone, Tone::Plain | Tone::Faded))
                    .unwrap_or(rule_tone(rules[0])),
                tags: self.rule_tags(&rules),
            }
        };
        Some(Graph {
            vertices: self.automaton.states().map(vertex).collect(),
            edges: boxes.into_iter().map(edge).collect(),
        })
    }

    pub fn plain_graph(&self) -> Option<Graph> {
        self.graph(|_| Tone::Plain, |_| Tone::Plain)
    }

    /// The graph with some rules, and the states that they lead to, picked out.
    pub fn graph_with(&self, rules: &[RuleId], tone: Tone) -> Option<Graph> {
        let tone = |picked| if picked { tone } else { Tone::Plain };
        let leads_to = |state| rules.iter().any(|&rule| self.automaton.rule(rule).target == state);
        self.graph(|state| tone(leads_to(state)), |rule| tone(rules.contains(&rule)))
    }

    /// A graph, or the reason why there is none.
    pub fn graph_or_reason(&self, graph: Option<Graph>) -> Part {
        match graph {
            Some(graph) if graph.vertices.is_empty() => Part::Sign("There are no states.".into()),
            Some(graph) => graph.into(),
            None if self.unranked().is_some() => {
                Part::Sign("An unranked automaton has no graph; see the table.".into())
            }
            None => Part::Sign(format!(
                "With {}, the graph is too large to draw; see the table.",
                self.size()
            )),
        }
    }

    /// Its graph, or if it is unranked, its rules.
    pub fn figure(&self, graph: Option<Graph>) -> Figure {
        match self.unranked().filter(|unranked| (1..=ROWS_PER_PAGE).contains(&unranked.rules.len()))
        {
            Some(unranked) => {
                let lines = unranked
                    .rules
                    .iter()
                    .map(|rule| shortened(&self.rule_text(rule.id()), 70) + "\n");
                Figure::of(Part::Sign(lines.collect()))
            }
            None => Figure::of(self.graph_or_reason(graph)),
        }
    }

    /// The first `count` rules as a table, open at the first of `current`.
    pub fn table(&self, title: &str, at: &At, count: usize, current: &[RuleId]) -> Panel {
        let ids = self.unranked().map(|unranked| &unranked.rules);
        let id_at = |row: usize| ids.map_or(RuleId::new(row), |rules| rules[row].id());
        let row_of = |&id: &RuleId| {
            ids.map_or(id.index(), |rules| rules.partition_point(|rule| rule.id() < id))
        };
        let first = current.first().map_or(0, row_of);
        let (range, pager) = at.page(self.tag_kinds().1, count, ROWS_PER_PAGE, first);
        let row = |id| {
            let rule = self.automaton.rule(id);
            let mark = if self.automaton.is_final(rule.target) { "\u{a0}✓" } else { "" };
            let tags = rule.children.iter().take(MOST_LISTED).chain([&rule.target]);
            let span = self.places.get(id.index()).copied().flatten().map(|(_, span)| span);
            Row {
                cells: vec![self.symbol(id), self.children_text(id), self.name(rule.target) + mark],
                tone: current_if(current.contains(&id)),
                tags: tags.fold(self.rule_tags(&[id]), |tags, &state| self.and_state(tags, state)),
                action: self.editor.zip(span).map(|(editor, span)| Action::reveal(editor, span)),
            }
        };
        let table = Block::table(
            &[
                "Symbol",
                "Children",
                if self.is_top_down { "State (✓ initial)" } else { "State (✓ final)" },
            ],
            range.map(id_at).map(row),
        );
        let panel = Panel::new(title, vec![table, pager]).detail(thousands(count));
        // Rules that the reader typed are no secret.
        if self.editor.is_some() { panel.giving_nothing_away() } else { panel }
    }

    pub fn whole_table(&self, title: &str, at: &At, current: &[RuleId]) -> Panel {
        self.table(title, at, self.rule_count(), current)
    }
}

pub(super) fn term(tree: &Tree) -> String {
    write_tree(tree, TreeFormat::Terms)
}
