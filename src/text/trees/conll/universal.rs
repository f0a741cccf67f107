//! What Universal Dependencies allows in the columns that a rule can change, up to level 2 of its validator.

use crate::tree::composed;

use super::DependencyView;
use super::rows::{Row, Table, main_relation};
use crate::collections::HashSet;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

const TAGS: &str = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X";
const RELATIONS: &str = "acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj \
    dep det discourse dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl \
    orphan parataxis punct reparandum root vocative xcomp";

/// The first cell of a word that is not allowed, as a clause. `None` for a shorter table too.
pub(super) fn fault(table: &Table) -> Option<String> {
    type Test = fn(&str) -> bool;
    let checks: [(usize, &str, Test); 6] = [
        (1, "form", is_text),
        (2, "lemma", is_text),
        (3, "tag", |tag| TAGS.split(' ').any(|known| known == tag)),
        (4, "XPOS", |xpos| is_text(xpos) && !xpos.contains(char::is_whitespace)),
        (5, "list of features", are_features),
        (7, "relation", is_relation),
    ];
    let rows = table.words().into_iter().filter(|(row, _)| row.cells.len() == 10);
    let mut cells =
        rows.flat_map(|(row, _)| checks.map(|(at, name, test)| (row.cells[at], name, test)));
    if let Some((cell, name, _)) = cells.find(|(cell, _, is_allowed)| !is_allowed(cell)) {
        return Some(format!("`{}` is no {name} of Universal Dependencies", shortened(cell, 40)));
    }
    let is_misplaced = |(row, head): &(&Row, usize)| {
        row.cells.len() == 10 && (*head == 0) != (main_relation(row.cells[7]) == "root")
    };
    let (row, _) = table.words().into_iter().find(is_misplaced)?;
    let [form, relation] = [1, 7].map(|column| shortened(row.cells[column], 40));
    Some(format!(
        "`{form}` has the relation `{relation}`, but Universal Dependencies gives `root` to the top word, and to no other"
    ))
}

/// Warns of the first word in some rules of TTT that will not match what it seems to, in this `view`.
pub(crate) fn misleading_label(rules: &str, view: DependencyView) -> Option<Diagnostic> {
    const ALSO_WORDS: &str = "case compound cop discourse fixed flat list mark orphan root PART X";
    let lines = rules[..rules.floor_char_boundary(1 << 16)].lines();
    let words =
        lines.flat_map(|line| line.split(';').next().unwrap_or(line).split(['(', ')', ' ', '\t']));
    words.filter(|word| !word.is_empty()).find_map(|word| {
        let span = Span::of(word, rules);
        let is_among = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        let is_label = is_among(RELATIONS, main_relation(word)) || is_among(TAGS, word);
        let heads_list = rules[..span.start].ends_with('(') && word != "X";
        match view {
            DependencyView::Forms if is_label && (heads_list || !is_among(ALSO_WORDS, word)) => Some(Diagnostic::warning(
                span,
                format!("the trees hold only the forms of the words, so `{word}` finds no relation or tag"),
                "read them with relations: use the menu under the trees, or --dependencies relations",
            )),
            DependencyView::Full if word.eq_ignore_ascii_case("case") && heads_list => {
                let warning = Diagnostic::warning(
                    span,
                    format!("`{word}` matches both the relation `case` and the feature `Case`"),
                    "in bars, a word matches only as it is spelt",
                );
                Some(warning.with_repair(&format!("Write `|{word}|`"), [(span, format!("|{word}|"))]))
            }
            _ => None,
        }
    })
}

fn is_text(text: &str) -> bool {
    let is_spaced_well = text.split(char::is_whitespace).all(|word| !word.is_empty());
    is_spaced_well && !text.contains('\u{fffd}') && composed(text) == text
}

fn is_relation(relation: &str) -> bool {
    let is_subtype = |name: &str| !name.is_empty() && name.bytes().all(|c| c.is_ascii_lowercase());
    RELATIONS.split(' ').any(|known| known == main_relation(relation))
        && relation.split_once(':').is_none_or(|(_, subtype)| is_subtype(subtype))
}

/// As in `Number[psor]=Plur|PronType=Int,Rel`, with no name or value twice.
fn are_features(features: &str) -> bool {
    let is_value = |text: &str| {
        text.starts_with(|c: char| !c.is_ascii_lowercase())
            && text.bytes().all(|c| c.is_ascii_alphanumeric())
    };
    let is_layer = |layer: &str| {
        !layer.is_empty() && layer.bytes().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit())
    };
    let is_name = |name: &str| {
        let (stem, layer) = name.strip_suffix(']').and_then(|name| name.split_once('[')).unzip();
        name.starts_with(|c: char| c.is_ascii_uppercase())
            && is_value(stem.unwrap_or(name))
            && layer.is_none_or(is_layer)
    };
    let mut seen = HashSet::default();
    features == "_"
        || features.split('|').all(|feature| {
            let (name, values) = feature.split_once('=').unwrap_or_default();
            is_name(name)
                && seen.insert((name, ""))
                && values.split(',').all(|value| is_value(value) && seen.insert((name, value)))
        })
}
