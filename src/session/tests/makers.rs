//! An output node names the rule that made it.

use super::Page;
use crate::contract::{Action, Block};
use crate::document::{Selection, Workspace};

#[test]
fn an_output_node_lights_its_rule_and_leads_to_it() {
    for (bench, rules, picture, name) in [
        ("xtop", "q\nq.S(x0:) -> S(q.x0)\nq.A(a) -> B(b)", "form", "line 3: q.A(a)"),
        ("ttt", "(/ x y)\n\n(/ (A a) (B b))", "input", "`(/ (A a) (B b))` on line 3"),
        ("gncn", "α = (S A↓) => (S A↓)\n\nβ = (A a) => (B b)", "target", "β"),
    ] {
        let mut workspace = Workspace {
            rules: rules.into(),
            input: "(S (A a))".into(),
            ..Workspace::new(bench, "")
        };
        let selection = Selection { picture: picture.into(), node: 1 };
        workspace.place.selection = Some(selection.clone());
        let view = Page::open(workspace).view();
        let is_it =
            |it: &crate::draw::scene::Handle| it.picture == picture && it.index == selection.node;
        let item = view.scene.items.iter().find(|item| item.node.as_ref().is_some_and(is_it));
        assert!(item.unwrap().tags.as_str().ends_with("rule:1"), "{bench}");
        let entries = view.panels[0].blocks.iter().flat_map(|block| match block {
            Block::List(entries) | Block::Buttons(entries) => &entries[..],
            _ => &[],
        });
        let entries = Vec::from_iter(entries);
        assert!(view.rule_names.iter().any(|(rule, _)| *rule == 1), "{bench}");
        assert!(format!("{} {}", entries[0].text, entries[0].note).contains(name), "{entries:?}");
        let start = rules.rfind('\n').unwrap() + 1;
        let reveal = Action::reveal(
            crate::document::Editor::Rules,
            crate::text::Span::new(start, rules.len()),
        );
        assert!(entries.iter().any(|entry| entry.action.as_ref() == Some(&reveal)), "{entries:?}");
    }
}
