//! The list of inputs, its filters, and a search's concordance, against counting by hand.

use super::Page;
use crate::document::{Editor, Workspace};
use crate::session::protocol::{Filter, List, Listed, Query};
use crate::workspace::Format;

const NOUNS: [&str; 3] = ["dog", "Cat", "cattle"];

/// Tree `i` has the noun `i % 3`, and every fifth has a second one.
fn page(rules: &str) -> Page {
    let tree = |i: usize| {
        let object = if i.is_multiple_of(5) { "(NP (D a) (N dog))" } else { "(A now)" };
        format!("; id: s{i}\n(S (NP (D the) (N {})) (VP (V sees) {object}))\n", NOUNS[i % 3])
    };
    let input = String::from_iter((0..500).map(tree)).into();
    Page::open(Workspace { rules: rules.into(), input, ..Workspace::new("ttt", "") })
}

impl Page {
    fn list(&mut self, query: Query) -> List {
        self.listing.query = query;
        self.survey().list
    }

    /// As scrolling gets them.
    fn all_rows(&mut self, query: &Query) -> Vec<Listed> {
        let mut rows = Vec::new();
        loop {
            self.listing.first_row = Some(rows.len());
            let list = self.list(query.clone());
            rows.extend(list.rows.into_iter().skip(rows.len() - list.first_row));
            if rows.len() == list.row_count {
                return rows;
            }
        }
    }

    fn inputs(&mut self, query: Query) -> Vec<usize> {
        self.all_rows(&query).iter().map(|row| row.input).collect()
    }
}

fn those(passes: impl Fn(usize) -> bool) -> Vec<usize> {
    (0..500).filter(|&i| passes(i)).collect()
}

#[test]
fn the_filters_combine() {
    let mut page = page("(/ (D a) (D one))\n(/ (N cattle) (N cows))");
    let (words, second) = (
        |words: &str| Query { words: words.into(), ..Query::default() },
        Some((Editor::Rules, 18)),
    );
    assert_eq!(page.inputs(Query::default()), those(|_| true));
    assert_eq!(page.inputs(words("CAT")), those(|i| i % 3 == 1));
    assert_eq!(page.inputs(words("s17")), [17]);
    assert_eq!(page.inputs(Query { rule: second, ..words("") }), those(|i| i % 3 == 2));
    assert_eq!(page.inputs(Query { rule: second, ..words("dog") }), those(|i| i % 15 == 5));
    assert_eq!(
        page.inputs(Query { filter: Filter::Rejected, ..words("dog") }),
        those(|i| i % 3 == 0 && i % 5 != 0)
    );

    page.edit(Editor::Rules, "(/ (D a) (D some))\n(/ (N cattle) (N cows))");
    let rows = page.all_rows(&Query { filter: Filter::Changed, is_table: true, ..words("") });
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.input)), those(|i| i % 5 == 0));
    assert_eq!((&*rows[1].id, &*rows[1].text), ("s5", "the cattle sees a dog"));
    assert_eq!(rows[1].difference, Some(["one", "some"].map(String::from)));
}

#[test]
fn the_list_follows_the_input_in_view() {
    let mut page = page("(/ x y)");
    page.workspace.place.input = 333;
    let list = page.list(Query { words: "the".into(), ..Query::default() });
    assert_eq!((list.current, list.rows[333 - list.first_row].input), ((333, Some(333)), 333));
}

#[test]
fn a_search_is_counted_by_any_variable() {
    let mut page = page("(NP (D _!1) (N _!noun))");
    let table = Query { is_table: true, ..Query::default() };
    let counted =
        |list: List| Vec::from_iter(list.counts.unwrap().values.into_iter().map(|it| (it.0, it.2)));
    let pairs =
        |pairs: &[(&str, usize)]| Vec::from_iter(pairs.iter().map(|it| (it.0.to_owned(), it.1)));
    assert_eq!(
        counted(page.list(table.clone())),
        pairs(&[("dog", 267), ("Cat", 167), ("cattle", 166)])
    );
    let by_article = Query { variable: Some("_!1".into()), ..table.clone() };
    assert_eq!(counted(page.list(by_article.clone())), pairs(&[("the", 500), ("a", 100)]));

    let value = Some((page.list(by_article.clone()).counts.unwrap().values[1].1, "a".into()));
    let rows = page.all_rows(&Query { value, ..by_article });
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.input)), those(|i| i % 5 == 0));
    assert_eq!(rows[1].hit.as_ref().unwrap().context, ["the cattle sees", "a", "dog"]);
    assert_eq!((page.all_rows(&table).len(), page.all_rows(&Query::default()).len()), (600, 1_100));
}

#[test]
fn a_concordance_places_labels_runs_and_nothing() {
    for (pattern, context) in [
        ("(_!it (V _!) _*)", ["the dog", "sees a dog", ""]),
        ("(S _+it)", ["", "the dog sees a dog", ""]),
        ("(NP (D the) _*it (N _!))", ["the", "", "dog sees a dog"]),
        ("(NP (D the) (N _!) _*it)", ["the dog", "", "sees a dog"]),
    ] {
        let list = page(pattern).list(Query { is_table: true, ..Query::default() });
        assert_eq!(list.rows[0].hit.as_ref().unwrap().context, context, "{pattern}");
    }
}

#[test]
fn exports_have_each_hit_with_its_bindings() {
    let input = "(S (N a) (N =b))\n(S c)".into();
    let workspace = Workspace { rules: "(N _!x)".into(), input, ..Workspace::new("ttt", "") };
    let csv = workspace.export(Format::Csv).unwrap();
    let start = r#"1,"(S (N a) (N =b))",true,"2 hits","hits at 1, 2""#;
    let rows = [
        "\u{feff}number,input,accepted,summary,result,address,tree,\"_!x\"".into(),
        format!(r#"{start},"1","(N a)","a""#),
        format!(r#"{start},"2","(N =b)","'=b""#),
        r#"2,"(S c)",false,"no hit","","","","""#.into(),
    ];
    assert_eq!(Vec::from_iter(csv.lines()), rows);
    let json: serde_json::Value =
        serde_json::from_str(&workspace.export(Format::Json).unwrap()).unwrap();
    let second =
        serde_json::json!({ "address": "2", "tree": "(N =b)", "bindings": { "_!x": "=b" } });
    assert_eq!((&json[0]["hits"][1], json[1].get("hits")), (&second, None));
}
