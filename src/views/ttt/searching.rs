//! A search of one tree: a step for each hit, then all of them together.

use std::cell::RefCell;
use std::rc::Rc;

use super::picture::{Drawing, tints};
use super::why_not::{self, Asked};
use super::wording::{described, excerpt, place};
use super::{Loaded, concordance, panels};
use crate::collections::HashSet;
use crate::contract::{Action, At, Entry, Frame, Panel, Question, Run, Tally, Verdict, current_if};
use crate::draw::{Figure, Mark, Tags, Tone};
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, thousands};
use crate::tree::NodeId;
use crate::ttt::{Forest, Match, Rewriter, Term};

fn entry(forest: &Forest, tree: Term, hits: &[Match], i: usize) -> Entry {
    let text = excerpt(forest, &[forest.at(tree, &hits[i].path)], 40);
    Entry {
        detail: format!("at {}", place(&hits[i].path)),
        tags: Tags::rule(hits[i].rule),
        ..Entry::button(text, Action::Step(i))
    }
}

fn in_words(hits: &[Match]) -> String {
    if hits.is_empty() { "no hit".into() } else { counted(hits.len(), "hit") }
}

pub(super) fn verdict(
    rewriter: &mut Rewriter,
    tree: Term,
    budget: &mut Budget,
) -> Result<Verdict, LimitReached> {
    let hits = rewriter.hits(tree, budget)?;

    let mut places: Vec<String> = hits.iter().map(|hit| place(&hit.path)).collect();
    places.dedup();
    Ok(Verdict {
        accepted: !hits.is_empty(),
        words: in_words(&hits),
        is_remark: true,
        results: Vec::from_iter(
            (!hits.is_empty()).then(|| format!("hits at {}", places.join(", "))),
        ),
        fired: Tally::of(hits.iter().map(|hit| hit.rule)).counts(),
        hits: hits.iter().map(|hit| concordance::found(&rewriter.forest, tree, hit)).collect(),
        ..Verdict::default()
    })
}

pub(super) struct Searching {
    program: Rc<Loaded>,
    rewriter: RefCell<Rewriter>,
    tree: Term,
    drawing: Drawing,
    hits: Vec<Match>,
    nodes: HashSet<NodeId>,
}

impl Searching {
    pub fn new(
        program: Rc<Loaded>,
        mut rewriter: Rewriter,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let (hits, drawing) = (rewriter.hits(tree, budget)?, Drawing::new(&rewriter.forest, tree));
        let nodes = hits.iter().map(|hit| drawing.node(&hit.path)).collect();
        Ok(Self { program, rewriter: rewriter.into(), tree, drawing, hits, nodes })
    }

    fn caption(&self, forest: &Forest, hit: Option<&Match>) -> String {
        match hit {
            Some(hit) => {
                let tree = excerpt(forest, &[forest.at(self.tree, &hit.path)], 50);
                format!(
                    "{} matches {tree} at {}.",
                    self.program.subject(hit.rule),
                    described(&hit.path)
                )
            }
            None if self.hits.is_empty() => "No pattern matches anywhere in this tree.".into(),
            None => format!(
                "The {} are outlined; step back to see what each one binds.",
                in_words(&self.hits)
            ),
        }
    }
}

impl Run for Searching {
    fn summary(&self) -> (Tone, String) {
        (if self.hits.is_empty() { Tone::Plain } else { Tone::Good }, in_words(&self.hits))
    }

    fn steps(&self) -> usize {
        self.hits.len() + usize::from(self.hits.len() != 1)
    }

    fn frame(&self, at: &At) -> Frame {
        let (program, drawing, hit) = (&*self.program, &self.drawing, self.hits.get(at.step));
        let rewriter = &mut *self.rewriter.borrow_mut();
        let asked = Asked::find(program, rewriter, drawing, at);
        let (forest, asked) = (&rewriter.forest, asked.as_ref());
        let (path, bindings) = hit.map_or((&[][..], &[][..]), |hit| (&hit.path, &hit.bindings));
        let top = drawing.node(path);
        let lens = at.lens("input", &drawing.tree, top);
        let picture =
            asked.and_then(|asked| asked.picture(program, forest, drawing, lens, |_, mark| mark));
        let picture = picture.unwrap_or_else(|| {
            drawing.picture(program, forest, lens, (path, bindings), |node, mark| {
                let tone = match hit {
                    None if self.nodes.contains(&node) => Tone::Good,
                    Some(_) if node == top => Tone::Current,
                    _ if !drawing.tree.contains(top, node) => Tone::Faded,
                    _ => Tone::Plain,
                };
                Mark { tone, ..mark }
            })
        });
        let mut frame = Frame {
            caption: self.caption(forest, hit),
            figure: Figure::of(picture),
            ..Frame::default()
        };
        if let Some((asked, highlights)) =
            asked.and_then(|asked| Some((asked, asked.highlights(program)?)))
        {
            (frame.rules, frame.highlights) = (vec![asked.rule], highlights);
        } else if let Some(hit) = hit {
            (frame.rules, frame.highlights) = (vec![hit.rule], tints(program, hit.rule, bindings));
            frame.panels.push(panels::bindings(program, forest, hit.rule, bindings));
        }
        frame.panels.push(why_not::panel(program, forest, at, asked));
        if !self.hits.is_empty() {
            let entry = |i| Entry {
                tone: current_if(i == at.step),
                ..entry(forest, self.tree, &self.hits, i)
            };
            let list = at.list("hits", self.hits.len(), 8, at.step % self.hits.len(), entry);
            frame.panels.push(Panel::new("Hits", list).detail(thousands(self.hits.len())));
        }
        frame.panels.push(panels::settings(program));
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        let at = |hit: &Match| format!("At {}", described(&hit.path));
        let right = at(self.hits.get(step)?);
        let later = self.hits[step..].iter().map(at).find(|hit| *hit != right);
        let later = later.map(|hit| {
            (hit, "That is a hit, but parents come before children, and left before right.".into())
        });
        let none =
            ("There is no other".into(), "A pattern matches at one more place at least.".into());
        Question::new("Where is the next hit?", right, later.into_iter().chain([none]))
    }
}
