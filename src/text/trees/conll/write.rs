//! Writes a rewritten sentence back into its rows.
//!
//! Heads follow from the tree. Each word of it is matched with its old row, which gives the columns
//! that the tree does not hold. The words are then numbered afresh, and ranges, empty nodes and
//! enhanced dependencies follow the new numbers.

use super::super::ReadTree;
use super::DependencyView;
use super::rows::{Kind, Row, Table};
use super::views::{ID, LEMMA, XPOS, id_of};
use crate::collections::{HashMap, sort_by_number};
use crate::prose::shortened;
use crate::text::Span;
use crate::tree::{Dependencies, NodeId, Tree};

const USE_FULL: &str = "the `full` view has ids, which would tell";

/// A word of the new sentence.
struct Word {
    /// The position of its row among the old words.
    old: Option<usize>,
    /// The columns that the tree decides, with what they now hold.
    cells: Vec<(Option<usize>, String)>,
}

/// `verbatim` changed to read as `new`, or else why that is no sentence. `text` reads as `old`.
pub(in crate::text::trees) fn rewritten(
    [text, verbatim]: [&str; 2],
    old: &ReadTree,
    new: &Tree,
    view: DependencyView,
) -> Result<String, String> {
    let table = Table::read(text, old.span).map_err(|error| error.message)?;
    let words = match view {
        DependencyView::Forms => renamed(&table, old, new)?,
        _ => restructured(&table, old, new, view)?,
    };
    let is_bad = |value: &&String| value.is_empty() || value.contains(['\t', '\n']);
    if let Some(value) = words.iter().flat_map(|word| &word.cells).map(|it| &it.1).find(is_bad) {
        return Err(format!("a column cannot hold `{}`", shortened(value, 24)));
    }
    let lines = Writer::new(&table, [text, verbatim], &words).lines();
    let line_end = ["\r\n", "\r"].into_iter().find(|it| verbatim.contains(it)).unwrap_or("\n");
    Ok([&verbatim[..old.span.start], &lines.join(line_end), &verbatim[old.span.end..]].concat())
}

fn renamed(table: &Table, old: &ReadTree, new: &Tree) -> Result<Vec<Word>, String> {
    let nodes = old.order.words_of(new, |node| new.label(node)).filter(|_| *old.tree == **new);
    let nodes = nodes.ok_or("the `forms` view can only change words, and `full` all else")?;
    let cells = |node: &NodeId| vec![(Some(table.columns.form), new.label(*node).to_string())];
    Ok(nodes
        .iter()
        .enumerate()
        .map(|(i, node)| Word { old: Some(i), cells: cells(node) })
        .collect())
}

fn restructured(
    table: &Table,
    old: &ReadTree,
    new: &Tree,
    view: DependencyView,
) -> Result<Vec<Word>, String> {
    let (label, columns, rows) = (|node| new.label(node).as_str(), table.columns, table.words());
    let tree = Dependencies::of(new, label)
        .map_err(|(node, fault)| format!("`{}` {fault}", shortened(label(node), 24)))?;
    let roots = tree.words.iter().filter(|word| word.head.is_none()).count();
    if roots > rows.iter().filter(|row| row.1 == 0).count() {
        return Err(format!("it has {roots} roots"));
    }
    let forms = Vec::from_iter(tree.words.iter().map(|word| label(word.form)));
    let ids = match view {
        DependencyView::Full => {
            let id = |word: &crate::tree::Dependent| {
                id_of(new, word.tag, label)
                    .ok_or_else(|| format!("`{}` has no `(id N)`", shortened(label(word.form), 24)))
            };
            tree.words.iter().map(id).collect::<Result<_, _>>()?
        }
        _ => {
            let old_forms = Vec::from_iter(rows.iter().map(|row| row.0.cells[columns.form]));
            let positions = identified(&old_forms, &old.order.ranks(), &forms, *old.tree == **new);
            let positions = positions
                .ok_or_else(|| format!("it is unclear which of its words is which; {USE_FULL}"))?;
            Vec::from_iter(positions.into_iter().map(|position| 1000 * (position as i128 + 1)))
        }
    };
    let mut order = Vec::from_iter(0..ids.len());
    sort_by_number(&mut order, |&word| ids[word]);
    if let Some(pair) = order.windows(2).find(|pair| ids[pair[0]] == ids[pair[1]]) {
        let [a, b] = [pair[0], pair[1]].map(|word| shortened(forms[word], 24));
        return Err(format!("`{a}` and `{b}` have the same id"));
    }
    let mut words = Vec::new();
    for (word, id) in tree.in_order(&order).words.iter().zip(order.iter().map(|&it| ids[it])) {
        let old = (id / 1000).checked_sub(1).and_then(|it| usize::try_from(it).ok());
        let old = old.filter(|&old| id % 1000 == 0 && old < rows.len());
        let mut cells = vec![
            (Some(columns.form), label(word.form).to_owned()),
            (columns.tag, label(word.tag).into()),
            (Some(columns.head), word.head.map_or(0, |head| head + 1).to_string()),
            (columns.relation, label(word.relation).into()),
        ];
        let features = &new.children(word.tag)[1..];
        if view == DependencyView::Full {
            let before = old.and_then(|old| rows[old].0.cell(columns.features));
            let [lemma, xpos, features] = columns_of(new, features, before)?;
            cells.extend([
                (columns.lemma, lemma),
                (columns.xpos, xpos),
                (columns.features, features),
            ]);
        } else if !features.is_empty() {
            return Err(format!(
                "`{}` has more than one word under it",
                shortened(label(word.tag), 24)
            ));
        }
        if let Some((_, value)) =
            cells.iter().find(|(column, value)| column.is_none() && value != "_")
        {
            return Err(format!("this file has no column for `{}`", shortened(value, 24)));
        }
        words.push(Word { old, cells });
    }
    Ok(words)
}

/// For each of the `new` forms, its position among the `old`, if that is certain without ids: they are
/// the same words, or some have gone, or some are respelled in a tree of the same shape.
fn identified(
    old: &[&str],
    ranks: &[usize],
    new: &[&str],
    has_same_shape: bool,
) -> Option<Vec<usize>> {
    let mut in_tree = vec![0; old.len()];
    ranks.iter().enumerate().for_each(|(position, &rank)| in_tree[rank] = position);
    let embedded = |mut positions: &mut dyn Iterator<Item = &usize>,
                    forms: &mut dyn Iterator<Item = &&str>| {
        forms
            .map(|form| Iterator::find(&mut positions, |&&it| old[it] == *form).copied())
            .collect::<Option<Vec<_>>>()
    };
    let only_way = |positions: &[usize]| {
        let first = embedded(&mut positions.iter(), &mut new.iter())?;
        let last = embedded(&mut positions.iter().rev(), &mut new.iter().rev())?;
        first.iter().eq(last.iter().rev()).then_some(first)
    };
    let changes = || in_tree.iter().zip(new).filter(|&(&position, form)| old[position] != *form);
    let gone =
        crate::collections::HashSet::from_iter(changes().map(|(&position, _)| old[position]));
    let is_respelled = has_same_shape && !changes().any(|(_, form)| gone.contains(form));
    let found = only_way(&in_tree).or_else(|| only_way(&Vec::from_iter(0..old.len())));
    found.or(is_respelled.then_some(in_tree))
}

/// The lemma, the XPOS and the features. Those are sorted, as CoNLL-U asks, unless they are as `before`.
fn columns_of(tree: &Tree, nodes: &[NodeId], before: Option<&str>) -> Result<[String; 3], String> {
    let (mut named, mut features) = ([(ID, None), (LEMMA, None), (XPOS, None)], Vec::new());
    for &node in nodes {
        let name = tree.label(node).as_str();
        let value = match *tree.children(node) {
            [] => None,
            [value] if tree.is_leaf(value) => Some(tree.label(value).as_str()),
            _ => return Err(format!("`{}` has more than one value", shortened(name, 24))),
        };
        match (named.iter_mut().find(|it| it.0.eq_ignore_ascii_case(name)), value) {
            (Some((_, Some(_))), Some(_)) => return Err(format!("a word has two of `{name}`")),
            (Some((_, own)), Some(value)) => *own = Some(value),
            _ => {
                features.push(value.map_or_else(|| name.into(), |value| format!("{name}={value}")))
            }
        }
    }
    if let Some(feature) = features.iter().find(|it| it.contains('|')) {
        return Err(format!("the feature `{}` holds a `|`", shortened(feature, 24)));
    }
    if Some(&*features.join("|")) != before && features.iter().all(|it| it.contains('=')) {
        features.sort_by_cached_key(|it| it.replace('=', "\0").to_lowercase());
    }
    let features = Some(features.join("|")).filter(|it| !it.is_empty());
    Ok([named[1].1, named[2].1, features.as_deref()].map(|it| it.unwrap_or("_").to_owned()))
}

struct Writer<'a> {
    table: &'a Table<'a>,
    texts: [&'a str; 2],
    words: &'a [Word],
    /// The new id of each old word and empty node that is left.
    ids: HashMap<String, String>,
    /// The ranges and comments before the word at each new position, and the empty nodes after
    /// those before it.
    others: Vec<Vec<&'a Row<'a>>>,
}

impl<'a> Writer<'a> {
    fn new(table: &'a Table<'a>, texts: [&'a str; 2], words: &'a [Word]) -> Self {
        let kept =
            words.iter().enumerate().filter_map(|(new, word)| Some((word.old? + 1, new + 1)));
        let numbers: HashMap<usize, usize> = kept.chain([(0, 0)]).collect();
        let mut ids =
            HashMap::from_iter(numbers.iter().map(|(old, new)| (old.to_string(), new.to_string())));
        let mut others = vec![Vec::new(); words.len() + 1];
        // The old number of the latest word, and the new number of the latest that is left.
        let (mut old, mut new, mut empty_nodes) = (0, 0, 0);
        for row in &table.rows {
            match row.kind {
                Kind::Word(_) => {
                    old += 1;
                    (new, empty_nodes) =
                        numbers.get(&old).map_or((new, empty_nodes), |&it| (it, 0));
                }
                Kind::Empty => {
                    empty_nodes += 1;
                    ids.insert(row.cells[0].into(), format!("{new}.{empty_nodes}"));
                    others[new].push(row);
                }
                Kind::Comment => others[new].push(row),
                Kind::Range => {
                    // A token that has lost or gained a word is that token no more.
                    let last =
                        row.cells[0].split_once('-').and_then(|it| it.1.parse::<usize>().ok());
                    let Some((&first, last)) = numbers.get(&(old + 1)).zip(last) else { continue };
                    if (first..)
                        .zip(old + 1..=last)
                        .all(|(new, old)| numbers.get(&old) == Some(&new))
                    {
                        ids.insert(
                            row.cells[0].into(),
                            format!("{first}-{}", first + last.saturating_sub(old + 1)),
                        );
                        others[first - 1].push(row);
                    }
                }
            }
        }
        Self { table, texts, words, ids, others }
    }

    fn lines(&self) -> Vec<String> {
        let (columns, rows, mut lines) = (self.table.columns, self.table.words(), Vec::new());
        let id_column = columns.is_numbered.then_some(0);
        for (position, others) in self.others.iter().enumerate() {
            for row in others {
                let id = self.ids.get(row.cells[0]).filter(|_| !matches!(row.kind, Kind::Comment));
                let cells =
                    id.map(|id| [(id_column, id.clone()), (columns.enhanced, self.enhanced(row))]);
                lines.push(self.line(row, cells.as_ref().map_or(&[], |it| it)));
            }
            let Some(word) = self.words.get(position) else { break };
            let mut cells = [&word.cells[..], &[(id_column, (position + 1).to_string())]].concat();
            let row = rows[word.old.unwrap_or(0)].0;
            match word.old {
                Some(_) => cells.push((columns.enhanced, self.enhanced(row))),
                None => cells.extend((0..row.cells.len()).map(|column| (Some(column), "_".into()))),
            }
            lines.push(self.line(row, &cells));
        }
        lines
    }

    /// Without those that hung from a word that is gone.
    fn enhanced(&self, row: &Row) -> String {
        let renumbered = |dependency: &str| match dependency.split_once(':') {
            Some((head, relation)) => Some(format!("{}:{relation}", self.ids.get(head)?)),
            None => Some(dependency.into()),
        };
        let old = row.cell(self.table.columns.enhanced).unwrap_or_default();
        let new = Vec::from_iter(old.split('|').filter_map(renumbered)).join("|");
        if new.is_empty() { "_".into() } else { new }
    }

    /// The row as it was typed, with the first of `cells` for each column in its place.
    fn line(&self, row: &Row, cells: &[(Option<usize>, String)]) -> String {
        let ([text, verbatim], mut line) = (self.texts, String::new());
        let Span { start: mut copied, end } = Span::of(row.line, text);
        for (column, old) in row.cells.iter().enumerate() {
            let is_new = |it: &&(_, String)| it.1 != *old && !(old.is_empty() && it.1 == "_");
            if let Some((_, new)) = cells.iter().find(|it| it.0 == Some(column)).filter(is_new) {
                let place = Span::of(old, text);
                line.extend([&verbatim[copied..place.start], new]);
                copied = place.end;
            }
        }
        line + &verbatim[copied..end]
    }
}
