//! Puts the new text together: the old text of all that is the same, the old gaps of an edited
//! list, and for the rest the gaps that the tree has elsewhere.

use super::super::{TreeFormat, brackets};
use super::Written;
use crate::text::Span;
use crate::tree::NodeId;
use crate::tree::pairing::Lists;
use crate::tree::pairing::{Counterpart, counterparts};

/// New material further to the right than this stays on its line.
const MOST_INDENT: usize = 400;

/// How the old tree sets its members apart.
struct Style<'a> {
    /// `None` if the tree is on one line.
    line_end: Option<&'static str>,
    /// What a first child on a line of its own is indented by. With `None` it follows the label,
    /// and the others stand under it.
    step: Option<&'a str>,
    /// Between the children of a term.
    separator: &'a str,
}

/// A list of the new tree that is being written.
struct Open {
    list: NodeId,
    written: usize,
    /// Where in the output it starts, and where its first child does.
    start: usize,
    first_child: Option<usize>,
    /// Whether it is deep enough to take several lines.
    is_tall: bool,
}

struct Writer<'a> {
    old: &'a Written<'a>,
    verbatim: &'a str,
    new: &'a Lists,
    counterparts: Vec<Counterpart>,
    style: Style<'a>,
    out: String,
    /// Where in the output the latest word ends.
    word_end: Option<usize>,
}

/// The white space that would stand under what `text` has on its last line.
fn indent_after(text: &str) -> Option<String> {
    let line = text.chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).take(MOST_INDENT + 1);
    let blanks: Vec<char> = line.map(|c| if c == '\t' { c } else { ' ' }).collect();
    (blanks.len() <= MOST_INDENT).then(|| blanks.into_iter().rev().collect())
}

/// The indentation of the last line of a gap, if it has several.
fn indent_in(gap: &str) -> Option<&str> {
    let line = gap.rsplit_once('\n')?.1;
    Some(&line[..line.len() - line.trim_start().len()])
}

impl<'a> Written<'a> {
    /// `verbatim` with `new` for this tree. `spell` writes a word that the old text lacks.
    pub fn rewritten(
        &self,
        verbatim: &str,
        new: &Lists,
        spell: impl Fn(&str, &mut String),
    ) -> String {
        let whole = self.span(NodeId::ROOT);
        let mut writer = Writer {
            old: self,
            verbatim,
            new,
            counterparts: counterparts(&self.lists, new),
            style: self.style(verbatim),
            out: verbatim[..whole.start].into(),
            word_end: None,
        };
        let mut open = Vec::from_iter(writer.enter(NodeId::ROOT, false, &spell));
        while let Some(top) = open.last_mut() {
            writer.gap(top);
            let Some(&member) = new.children(top.list).get(top.written) else {
                open.pop();
                continue;
            };
            let is_head = top.written == 0 && new.label(member).is_some();
            top.first_child = top.first_child.or((!is_head).then_some(writer.out.len()));
            top.written += 1;
            open.extend(writer.enter(member, is_head, &spell));
        }
        writer.out + &verbatim[whole.end..]
    }

    fn style(&self, verbatim: &str) -> Style<'a> {
        let gaps = |position: usize| {
            let lists =
                self.lists.nodes().filter(move |&node| self.lists.children(node).len() > position);
            lists.map(move |list| (list, &self.text[self.gap(list, position).range()]))
        };
        let has_head = |list| self.lists.label(self.lists.children(list)[0]).is_some();
        let step = gaps(1).filter(|&(list, _)| has_head(list)).find_map(|(list, gap)| {
            let indent = indent_in(gap)?;
            let column = indent_after(&self.text[..self.span(list).start])?.len();
            Some(indent.get(column..).filter(|step| !step.is_empty()).unwrap_or("  "))
        });
        Style {
            line_end: ["\r\n", "\n", "\r"].into_iter().find(|end| verbatim.contains(end)),
            step,
            separator: gaps(2).map(|(_, gap)| gap).find(|gap| !gap.is_empty()).unwrap_or(" "),
        }
    }
}

impl Writer<'_> {
    fn copy(&mut self, span: Span) {
        self.out += &self.verbatim[span.range()];
    }

    /// Writes a word or an unchanged list, or else opens the list.
    fn enter(
        &mut self,
        node: NodeId,
        is_head: bool,
        spell: impl Fn(&str, &mut String),
    ) -> Option<Open> {
        let (new, counterpart) = (self.new, self.counterparts[node.index()]);
        let Some(word) = new.label(node) else {
            if let Counterpart::Same(old) = counterpart {
                self.copy(self.old.span(old));
                return None;
            }
            let holds_list = |&it: &NodeId| new.size(it) > 1 + new.children(it).len();
            let is_tall = new.children(node).iter().any(holds_list);
            return Some(Open {
                list: node,
                written: 0,
                start: self.out.len(),
                first_child: None,
                is_tall,
            });
        };
        // A list needs no space before it, but the word that takes its place does.
        self.out.extend((self.word_end == Some(self.out.len())).then_some(' '));
        match counterpart {
            Counterpart::Same(old) | Counterpart::Edited(old) => {
                let place = self.old.places[old.index()];
                let whole = if is_head { place.label } else { place.whole };
                self.copy(Span::new(whole.start, place.label.start));
                match counterpart {
                    Counterpart::Same(_) => self.copy(place.label),
                    _ => spell(word, &mut self.out),
                }
                self.word_end = Some(self.out.len());
                self.copy(Span::new(place.label.end, whole.end));
            }
            Counterpart::None => {
                spell(word, &mut self.out);
                self.word_end = Some(self.out.len());
            }
        }
        None
    }

    /// Writes what stands before the next member of `open`, or after its last.
    fn gap(&mut self, open: &Open) {
        let Counterpart::Edited(list) = self.counterparts[open.list.index()] else {
            return self.fresh_gap(open);
        };
        let (old, members, position) = (self.old, self.new.children(open.list), open.written);
        let count = old.lists.children(list).len();
        let former_position = || match self.counterparts[members[position].index()] {
            Counterpart::Same(it) | Counterpart::Edited(it)
                if old.lists.parent(it) == Some(list) =>
            {
                Some(old.lists.position(it))
            }
            _ => None,
        };
        // The gap after a label is of another kind than those between children.
        let own = match position {
            0 => Some(0),
            _ if position == members.len() => Some(count),
            _ if count == members.len() || position == 1 && count > 1 => Some(position),
            _ => former_position().filter(|&former| former > 1),
        };
        if let Some(own) = own {
            return self.copy(old.gap(list, own));
        }
        // Only the spacing of a neighbour is taken, as its gap may hold a comment.
        let neighbour = (count > 1).then(|| old.gap(list, position.min(count - 1)));
        match neighbour.and_then(|gap| indent_in(&old.text[gap.range()])).zip(self.style.line_end) {
            Some((indent, line_end)) => self.out.extend([line_end, indent]),
            None if count > 2 && old.format != TreeFormat::Terms => self.out.push(' '),
            None => self.fresh_gap(open),
        }
    }

    fn fresh_gap(&mut self, open: &Open) {
        let (members, (opener, closer)) =
            (self.new.children(open.list), brackets::pair(self.old.format));
        let is_terms = self.old.format == TreeFormat::Terms;
        if open.written == usize::from(is_terms) {
            self.out.push(opener);
        } else if is_terms && (1..members.len()).contains(&open.written) {
            self.out += self.style.separator;
        } else if !is_terms && open.written < members.len() {
            let line =
                self.new_line(open).filter(|_| self.new.label(members[open.written]).is_none());
            self.out += line.as_deref().unwrap_or(" ");
        }
        self.out.extend((open.written == members.len()).then_some(closer));
    }

    /// The line end and indentation before the next member, if it gets a line of its own.
    fn new_line(&self, open: &Open) -> Option<String> {
        let line_end = self.style.line_end.filter(|_| open.is_tall)?;
        let indent = match (open.first_child, self.style.step) {
            (Some(first), _) => indent_after(&self.out[..first])?,
            (None, step) => indent_after(&self.out[..open.start])? + step?,
        };
        Some(format!("{line_end}{indent}"))
    }
}
