//! "Why not here?": where a rule first disagrees with the tree at a node.

use super::figure::elementary;
use super::run::Parsing;
use crate::contract::{At, Block, Highlight, Panel};
use crate::document::Editor;
use crate::gncn::{Grammar, Misfit, RuleId, why_not};
use crate::text::Span;
use crate::tree::NodeId;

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
    pub(super) fn asked_about(&self, at: &At) -> Option<Asked> {
        let rule = RuleId::new(
            self.grammar().rules.iter().position(|rule| rule.name == at.chosen_rule())?,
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

    pub(super) fn why_not_panel(&self, at: &At, asked: Option<&Asked>) -> Panel {
        let grammar = self.grammar();
        let mut blocks = vec![at.rule_chooser(
            grammar.rules.iter().map(|rule| (rule.name.as_str(), rule.name.as_str())),
        )];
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
            blocks.extend([Block::Text(answer + "."), Block::figure(picture)]);
        }
        Panel::new("Why not here?", blocks)
    }
}
