//! What predict mode asks.

use super::run::Parsing;
use crate::contract::Question;
use crate::gncn::{Annotation, Cover, RuleId, why_not};
use crate::tree::NodeId;

impl Parsing {
    pub fn question_on_set(&self, node: NodeId) -> Option<Question> {
        let annotations = self.chart.annotations(node);
        let names: Vec<String> =
            annotations.iter().take(6).map(|annotation| self.name(node, annotation)).collect();
        let set =
            |names: &[String]| if names.is_empty() { "nothing".into() } else { names.join(", ") };
        let mut wrong = Vec::new();
        for left_out in [0, names.len().saturating_sub(1)].into_iter().take(names.len()) {
            let rest = [&names[..left_out], &names[left_out + 1..]].concat();
            wrong.push((
                set(&rest),
                format!("{} fits too: its label and all its children match.", names[left_out]),
            ));
        }
        let misfits = (0..self.grammar().rules.len().min(50)).filter_map(|rule| {
            let rule = RuleId::new(rule);
            Some((
                self.grammar().rule(rule),
                why_not(self.grammar(), &self.chart, &self.tree, rule, node)?,
            ))
        });
        let mut misfits: Vec<_> = misfits.collect();
        misfits.sort_by_key(|(_, misfit)| misfit.in_tree == node);
        wrong.extend(misfits.into_iter().take(2).map(|(rule, misfit)| {
            (set(&[&names[..], &[rule.name.to_string()]].concat()), misfit.reason + ".")
        }));
        Question::new(
            format!("Which annotations does {} get?", self.at_node(node)),
            set(&names),
            wrong,
        )
        .map(|question| question.about("input", node))
    }

    pub fn question_on_pick(&self, cover: &Cover, group: usize) -> Option<Question> {
        let node = cover.groups()[group].nodes()[0];
        let annotations = self.chart.annotations(node);
        let picked = &annotations[cover.places[node.index()].annotation? as usize];
        let right = self.name(node, picked);
        let objection = |other: &Annotation| match (
            self.chart.cost(node, other),
            self.chart.cost(node, picked),
        ) {
            _ if other.item != picked.item => {
                Some("That is not what the node above, or the root, needs here.".to_owned())
            }
            (its, least) if its > least => {
                Some(format!("That costs {its}, and {right} costs only {least}."))
            }
            _ => None,
        };
        let wrong = annotations
            .iter()
            .filter_map(|other| Some((self.name(node, other), objection(other)?)));
        let prompt = format!("Going down, which annotation is picked at {}?", self.at_node(node));
        Question::new(prompt, right.clone(), wrong).map(|question| question.about("input", node))
    }
}
