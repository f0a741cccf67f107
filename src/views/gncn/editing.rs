//! The two ways in which the bench writes rules: from chosen nodes, and with costs from the trees.

use super::Loaded;
use super::run::Parsing;
use crate::contract::{
    Action, At, Block, CHOSEN, Entry, Failure, Frame, Panel, Train, chosen_nodes, toggle_chosen,
};
use crate::document::Editor;
use crate::draw::{Colour, Figure, Mark, Picture, Region, Tags, Tone};
use crate::gncn::{Extraction, Part, Usage, extract};
use crate::limits::Budget;
use crate::prose::counted;
use crate::tree::NodeId;

impl Train for Loaded {
    fn trained(&self, inputs: &[&str], budget: &Budget) -> Result<(String, String), Failure> {
        let (mut usage, mut parser) = (Usage::new(&self.grammar), self.parser.borrow_mut());
        for tree in inputs.iter().filter_map(|input| self.dialect.tree(input).ok()) {
            let parse = parser.parse(&tree, &mut budget.clone()).ok();
            parse.iter().flat_map(|parse| parse.cover()).for_each(|cover| usage.add(&tree, cover));
        }
        let rest = match inputs.len() - usage.trees {
            _ if usage.trees == 0 => {
                return Err(Failure::refused("No tree has a cover, so there is nothing to count"));
            }
            0 => String::new(),
            rest => format!(
                " {} no cover, or could not be run.",
                counted(rest, "other has|others have")
            ),
        };
        let trees = counted(usage.trees, "tree");
        let remark = format!(
            "The more often a rule is in the cheapest covers of {trees}, the less it now costs.{rest} Undo in the editor takes it back."
        );
        Ok((usage.rules(&self.text), remark))
    }
}

impl Parsing {
    pub(super) fn editing_panel(&self, at: &At) -> Panel {
        let buttons = vec![
            Entry::button("Make a rule from nodes…", toggle_chosen(at.focus(), None)),
            Entry::button("Set costs from my trees", Action::Train),
        ];
        Panel::new("Write rules", vec![Block::Buttons(buttons)]).giving_nothing_away()
    }

    /// Takes the place of every step while the reader chooses.
    pub(super) fn choosing_frame(&self, at: &At) -> Option<Frame> {
        let chosen = Vec::from_iter(
            chosen_nodes(at.focus())?.into_iter().filter_map(|node| self.tree.node(node)),
        );
        let made = extract(self.grammar(), &self.read, &chosen);
        let part =
            |node: NodeId| made.as_ref().map_or(Part::Outside, |made| made.parts[node.index()]);
        let lens = at.lens("input", &self.tree, chosen.last().copied().unwrap_or_default());
        let picture = Picture::of(&self.tree, lens, |node| Mark {
            tone: if chosen.contains(&node) { Tone::Current } else { Tone::Plain },
            region: [Part::Group, Part::Gap].iter().position(|&own| own == part(node)),
            key: Some(node.index() as u64),
            ..Mark::new(self.tree.label(node).as_str())
        });
        let picture = picture.with_groups(|region| Region {
            name: ["new group", "its gap"][region].into(),
            detail: String::new(),
            colour: Colour::nth(region),
            tone: Tone::Plain,
            tags: Tags::default(),
        });
        let mut buttons = vec![Entry::button("Cancel", CHOSEN.unset())];
        let (mut blocks, mut caption) = (
            Vec::new(),
            String::from(
                "Click the nodes or words that the rule should take, however far apart. A second click lets go.",
            ),
        );
        if let Some(Extraction { rules, parts }) = &made {
            blocks.push(Block::Code(rules.join("\n")));
            let add = Action::Append { editor: Editor::Rules, lines: rules.join("\n") };
            buttons.insert(
                0,
                Entry::button("Add to my rules", Action::All(vec![CHOSEN.unset(), add])),
            );
            caption += " The group also takes the nodes that join them, and `...↓` allows any other children.";
            caption.extend(
                parts.contains(&Part::Gap).then_some(" What lies in its gap gets auxiliary trees."),
            );
        } else {
            blocks.push(Block::Text("Nothing is chosen yet.".into()));
        }
        blocks.push(Block::Buttons(buttons));
        let panels = vec![Panel::new("New rule", blocks).giving_nothing_away()];
        Some(Frame {
            caption,
            figure: Figure::of(picture),
            panels,
            can_choose: true,
            ..Frame::default()
        })
    }
}
