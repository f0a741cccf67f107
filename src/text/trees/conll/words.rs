//! The rows of the words that a rewritten tree has.

use super::super::ReadTree;
use super::DependencyView;
use super::identity::{Described, by_forms, by_ids, is_respelling};
use super::order::{self, Ordered, Origins};
use super::rows::{Columns, Row, Table};
use super::views::{ID, LEMMA, XPOS, id_of};
use crate::prose::shortened;
use crate::tree::{Dependencies, Dependent, NodeId, Tree, composed};

const USE_FULL: &str = "the `full` view has ids, which would tell";

/// A word of the new sentence.
pub(super) struct Word {
    /// Its position among the old words.
    pub old: Option<usize>,
    /// The new number of its head.
    pub head: usize,
    pub cells: Vec<String>,
}

impl Row<'_> {
    pub fn owned_cells(&self) -> Vec<String> {
        self.cells.iter().map(|&cell| cell.into()).collect()
    }
}

/// In the order of the sentence, or else why `new` is none.
pub(super) fn of(
    table: &Table,
    old: &ReadTree,
    new: &Tree,
    origins: Option<Origins>,
    view: DependencyView,
) -> Result<Vec<Word>, String> {
    match (origins, view) {
        (Some(origins), _) => translated(table, order::of(old, new, origins)?, new, view),
        (None, DependencyView::Forms) => respelled(table, old, new),
        (None, _) => restructured(table, old, new, view),
    }
}

fn check_roots(table: &Table, tree: &Dependencies) -> Result<(), String> {
    match tree.words.iter().filter(|word| word.head.is_none()).count() {
        roots if roots > table.words().iter().filter(|row| row.1 == 0).count() => {
            Err(format!("it has {roots} roots"))
        }
        _ => Ok(()),
    }
}

/// A word with another form is another word, so it keeps only its tag and relation.
fn translated(
    table: &Table,
    ordered: Ordered,
    new: &Tree,
    view: DependencyView,
) -> Result<Vec<Word>, String> {
    let (Ordered { words: tree, olds }, columns, rows) = (ordered, table.columns, table.words());
    check_roots(table, &tree)?;
    let word = |(word, old): (&Dependent, Option<usize>)| {
        let (row, form) = (old.map(|old| rows[old]), new.label(word.form).as_str());
        let mut cells = match row.filter(|(row, _)| composed(row.cells[columns.form]) == form) {
            Some((row, _)) => row.owned_cells(),
            None => vec!["_".to_owned(); rows[0].0.cells.len()],
        };
        // What a tree of forms does not say of a new word, Universal Dependencies calls `X` and `dep`.
        let cell = |has_row: bool, column: Option<usize>, unknown| match row.filter(|_| has_row) {
            Some((row, _)) => row.cell(column).unwrap_or("_"),
            None => column.map_or("_", |_| unknown),
        };
        let keeps_relation = row.is_some_and(|(_, head)| (head == 0) == word.head.is_none());
        let described = match view {
            DependencyView::Forms => Described {
                form,
                tag: cell(true, columns.tag, "X"),
                relation: cell(
                    keeps_relation,
                    columns.relation,
                    word.head.map_or("root", |_| "dep"),
                ),
                ..Described::default()
            },
            _ => describe(new, &tree, word, view, false)?,
        };
        fill(&mut cells, columns, &described, view)?;
        Ok(Word { old, head: word.head.map_or(0, |head| head + 1), cells })
    };
    tree.words.iter().zip(olds).map(word).collect()
}

fn respelled(table: &Table, old: &ReadTree, new: &Tree) -> Result<Vec<Word>, String> {
    let nodes = old.order.words_of(new, |node| new.label(node)).filter(|_| *old.tree == **new);
    let nodes = nodes.ok_or("the `forms` view can only change words, and `full` all else")?;
    let (rows, form) = (table.words(), table.columns.form);
    let pairs =
        || rows.iter().zip(&nodes).map(|(row, &node)| (row.0.cells[form], &**new.label(node)));
    if !is_respelling(pairs()) {
        return Err(format!("some of its words may have changed places; {USE_FULL}"));
    }
    let word = |(position, (_, new)): (usize, (&str, &str))| {
        let mut cells = rows[position].0.owned_cells();
        if composed(&cells[form]) != new {
            cells[form] = unquoted(new).into();
        }
        Word { old: Some(position), head: rows[position].1, cells }
    };
    Ok(pairs().enumerate().map(word).collect())
}

fn restructured(
    table: &Table,
    old: &ReadTree,
    new: &Tree,
    view: DependencyView,
) -> Result<Vec<Word>, String> {
    let (tree, columns, rows) = (order::dependencies(new)?, table.columns, table.words());
    check_roots(table, &tree)?;
    let describe = |word| describe(new, &tree, word, view, true);
    let described = tree.words.iter().map(describe).collect::<Result<Vec<_>, _>>()?;
    let before = described_rows(table, &old.order.ranks());
    let in_order = |ids: Vec<i128>| {
        let mut order = Vec::from_iter(0..ids.len());
        order.sort_by_key(|&word| ids[word]);
        if let Some(pair) = order.windows(2).find(|pair| ids[pair[0]] == ids[pair[1]]) {
            let [a, b] = [pair[0], pair[1]].map(|word| shortened(described[word].form, 24));
            return Err(format!("`{a}` and `{b}` have the same id"));
        }
        Ok(order)
    };
    let (order, olds) = if view == DependencyView::Full {
        (in_order(described.iter().map(|word| word.id).collect())?, by_ids(&before, &described)?)
    } else {
        let olds = by_forms(&before, &described, *old.tree == **new)
            .ok_or_else(|| format!("it is unclear which of its words is which; {USE_FULL}"))?;
        let order = in_order(olds.iter().map(|&old| before[old].id).collect())?;
        (order, olds.into_iter().map(Some).collect())
    };
    let word = |(word, &rank): (&Dependent, &usize)| {
        let old = olds[rank].map(|old| before[old].id as usize / 1000 - 1);
        let blank = || vec!["_".to_owned(); rows[0].0.cells.len()];
        let mut cells = old.map_or_else(blank, |old| rows[old].0.owned_cells());
        fill(&mut cells, columns, &described[rank], view)?;
        Ok(Word { old, head: word.head.map_or(0, |head| head + 1), cells })
    };
    tree.in_order(&order).words.iter().zip(&order).map(word).collect()
}

/// In the order of the tree.
fn described_rows<'a>(table: &Table<'a>, ranks: &[usize]) -> Vec<Described<'a>> {
    let (rows, columns) = (table.words(), table.columns);
    let mut positions = Vec::from_iter(0..rows.len());
    positions.sort_by_cached_key(|&position| ranks[position]);
    let describe = |position: usize| {
        let (row, head) = rows[position];
        let cell = |column| row.cell(column).unwrap_or("_");
        Described {
            id: 1000 * (position as i128 + 1),
            form: row.cells[columns.form],
            lemma: cell(columns.lemma),
            tag: cell(columns.tag),
            xpos: cell(columns.xpos),
            features: cell(columns.features).into(),
            relation: cell(columns.relation),
            head: head.checked_sub(1).map_or("", |head| rows[head].0.cells[columns.form]),
        }
    };
    positions.into_iter().map(describe).collect()
}

pub(super) fn describe<'a>(
    tree: &'a Tree,
    all: &Dependencies,
    word: &Dependent,
    view: DependencyView,
    needs_id: bool,
) -> Result<Described<'a>, String> {
    let label = |node| tree.label(node).as_str();
    let (form, details) = (label(word.form), &tree.children(word.tag)[1..]);
    let id = match view {
        DependencyView::Full => id_of(tree, word.tag, label)
            .or((!needs_id).then_some(0))
            .ok_or_else(|| format!("`{}` has no `(id N)`", shortened(form, 24)))?,
        _ if details.is_empty() => 0,
        _ => {
            let tag = shortened(label(word.tag), 24);
            return Err(format!("`{tag}` has more than one word under it"));
        }
    };
    let (lemma, xpos, features) = columns_of(tree, details)?;
    let head = word.head.map_or("", |head| label(all.words[head].form));
    let (tag, relation) = (label(word.tag), label(word.relation));
    Ok(Described { id, form, lemma, tag, xpos, features, relation, head })
}

/// The lemma, the XPOS and the features.
fn columns_of<'a>(tree: &'a Tree, nodes: &[NodeId]) -> Result<(&'a str, &'a str, String), String> {
    let (mut named, mut features) = ([(ID, None), (LEMMA, None), (XPOS, None)], Vec::new());
    for &node in nodes {
        let name = tree.label(node).as_str();
        let value = match *tree.children(node) {
            [] => None,
            [value] if tree.is_leaf(value) => Some(tree.label(value).as_str()),
            _ => return Err(format!("`{}` has more than one value", shortened(name, 24))),
        };
        match (named.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(name)), value) {
            (Some((_, Some(_))), Some(_)) => return Err(format!("a word has two of `{name}`")),
            (Some((_, own)), Some(value)) => *own = Some(value),
            _ => {
                features.push(value.map_or_else(|| name.into(), |value| format!("{name}={value}")))
            }
        }
    }
    if let Some(feature) = features.iter().find(|feature| feature.contains('|')) {
        return Err(format!("the feature `{}` holds a `|`", shortened(feature, 24)));
    }
    let features = if features.is_empty() { "_".into() } else { features.join("|") };
    Ok((named[1].1.unwrap_or("_"), named[2].1.unwrap_or("_"), features))
}

/// As CoNLL-U asks. Features without names keep their order, which may be what tells them apart.
fn sorted(features: &str) -> String {
    let with_sorted_values = |feature: &str| {
        let (name, values) = feature.split_once('=')?;
        let mut values = Vec::from_iter(values.split(','));
        values.sort_by_cached_key(|value| value.to_lowercase());
        Some(format!("{name}={}", values.join(",")))
    };
    let Some(mut all) = features.split('|').map(with_sorted_values).collect::<Option<Vec<_>>>()
    else {
        return features.into();
    };
    all.sort_by_cached_key(|feature| feature.to_lowercase());
    all.join("|")
}

/// Sets the columns that the view has.
fn fill(
    cells: &mut [String],
    columns: Columns,
    word: &Described,
    view: DependencyView,
) -> Result<(), String> {
    let old_features = columns.features.and_then(|column| cells.get(column));
    let features = match old_features {
        Some(old) if *old == word.features => old.clone(),
        _ => sorted(&word.features),
    };
    let values = [
        (Some(columns.form), word.form),
        (columns.tag, word.tag),
        (columns.relation, word.relation),
        (columns.lemma, word.lemma),
        (columns.xpos, word.xpos),
        (columns.features, &features),
    ];
    for &(column, value) in &values[..if view == DependencyView::Full { 6 } else { 3 }] {
        match column.and_then(|column| cells.get_mut(column)) {
            Some(cell) if cell.is_empty() && value == "_" || composed(cell) == value => {}
            Some(cell) => *cell = unquoted(value).into(),
            None if value == "_" => {}
            None => return Err(format!("this file has no column for `{}`", shortened(value, 24))),
        }
    }
    Ok(())
}

/// A word of several words has quotes in a rule, but not in a cell.
fn unquoted(word: &str) -> &str {
    let inside = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
    inside.filter(|inside| inside.contains(' ')).unwrap_or(word)
}
