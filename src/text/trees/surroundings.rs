//! What stands round the trees of a file: comments, ids, and the document that they are set in.

use super::{latex, nltk};

/// A document with trees in it. Once one is recognised, all in it that is no tree is passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapper {
    Markup,
    Latex,
    Python,
    Report,
}

impl Wrapper {
    /// Follows the name of a notation.
    pub fn description(self) -> &'static str {
        match self {
            Self::Markup => "between SGML tags",
            Self::Latex => "in a LaTeX document",
            Self::Python => "in Python's output",
            Self::Report => "in a parser's report",
        }
    }

    /// The one that `line` gives away.
    pub(super) fn of(line: &str) -> Option<Self> {
        const REPORTS: [&str; 7] = [
            "Sentence #",
            "Document: ID=",
            "Constituency parse:",
            "Parsing file:",
            "Parsing [sent.",
            "Loading parser from",
            "[main] INFO",
        ];
        let is_assigned = |(before, _): (&str, &str)| {
            before.trim_end().ends_with(['=', ':']) || before.trim_end() == "["
        };
        if starts_tag(line) {
            Some(Self::Markup)
        } else if latex::starts_command(line) && latex::opening(line).is_none() {
            Some(Self::Latex)
        } else if REPORTS.iter().any(|report| line.starts_with(report)) {
            Some(Self::Report)
        } else {
            let is_listed = nltk::find(line).map(|at| line.split_at(at)).is_some_and(is_assigned);
            (is_prompt(line) || is_listed).then_some(Self::Python)
        }
    }

    /// How many bytes of `line` are no tree. With `None`, all are.
    pub(super) fn passed_over(self, line: &str, starts_line: bool) -> Option<usize> {
        let is_parse = starts_line && starts_parse(line);
        match self {
            Self::Markup if line.starts_with('<') => line.find('>').map(|end| end + 1),
            Self::Markup if starts_line && line.starts_with(['(', '[']) => Some(0),
            Self::Markup => starts_parse(line).then_some(0).or_else(|| line.find('<')),
            Self::Latex => latex::find(line).or((is_parse && is_nested(line)).then_some(0)),
            Self::Python if is_prompt(line) => None,
            Self::Python => nltk::find(line).or(is_parse.then_some(0)),
            Self::Report => (is_parse && is_nested(line)).then_some(0),
        }
    }
}

/// `<S ID=1>`, but not the term `<s>(a b)`.
fn starts_tag(line: &str) -> bool {
    let Some((tag, after)) = line.strip_prefix('<').and_then(|inside| inside.split_once('>'))
    else {
        return false;
    };
    let is_label = !tag.contains(' ') && after.starts_with('(') && !after.starts_with("( (");
    let may_be_closed = tag.ends_with('/') || after.trim().is_empty() || after.contains("</");
    tag.starts_with(|c: char| {
        c.is_ascii_alphabetic() || "/?!".contains(c) || c.is_alphabetic() && may_be_closed
    }) && (!is_label && !tag.contains('(') || after.contains("</"))
}

fn is_prompt(line: &str) -> bool {
    [">>> ", "... ", "In [", "from nltk", "import nltk"].iter().any(|start| line.starts_with(start))
        && (!line.starts_with('.') || line.contains("Tree("))
}

/// Whether `text` starts as a parser's tree does, and no term's children or remark would: with a
/// category and a space, or with a second bracket.
pub(super) fn starts_parse(text: &str) -> bool {
    let Some(inside) = text.strip_prefix(['(', '[']) else { return false };
    let after_label =
        inside.trim_start_matches(|c: char| !c.is_whitespace() && !"()[],".contains(c));
    let is_spaced = after_label.is_empty() || after_label.starts_with(char::is_whitespace);
    inside.starts_with(['(', '.'])
        || is_spaced && (inside.starts_with(char::is_uppercase) || is_nested(text))
}

/// Whether the first child in brackets has brackets too, or is on the next line.
pub(super) fn is_nested(line: &str) -> bool {
    let inside = line[1..].trim_start_matches(|c: char| !c.is_whitespace() && !"()[]".contains(c));
    inside.trim_start().chars().next().is_none_or(|next| line.starts_with(next))
}

/// Where the tree starts, if `line` has an id before one: in a column of its own, or as a number.
pub(super) fn after_id(line: &str) -> Option<usize> {
    let opens = |at: &usize| {
        let column = line[*at..].split('\t').next().unwrap_or_default();
        let is_last = at + column.len() == line.len();
        // Tabs may stand for all the spaces of the tree. A bracket by itself is a word in a table.
        let goes_on = column.len() > 1
            && !column.ends_with([')', ']'])
            && line.trim_end().ends_with([')', ']']);
        column.starts_with(['(', '[']) && (is_last || goes_on || column.contains(' '))
            || nltk::starts(column)
    };
    let is_labelled = |at: &usize| line[..*at].split('\t').next().is_some_and(is_id);
    let in_column = line.match_indices('\t').map(|(at, _)| at + 1).find(opens).filter(is_labelled);
    in_column.or_else(|| {
        let (id, rest) = line.split_once(' ').map(|(id, rest)| (id, rest.trim_start()))?;
        let is_marked =
            id.len() > 1 && id.ends_with(['.', ':', ')']) && rest.starts_with(['(', '[']);
        let is_numbered =
            id.contains(char::is_numeric) && (starts_parse(rest) || nltk::starts(rest));
        (is_id(id) && (is_marked || is_numbered)).then_some(line.len() - rest.len())
    })
}

/// A word without brackets, or an example's number such as `(12a)`.
fn is_id(word: &str) -> bool {
    let number = word.strip_suffix(')').map(|number| number.strip_prefix('(').unwrap_or(number));
    let is_number =
        |it: &str| it.starts_with(char::is_numeric) && it.chars().all(char::is_alphanumeric);
    number.map_or_else(|| !word.is_empty() && !word.contains(['(', '[', '"']), is_number)
}

/// Whether `line` is only the number or the score of the tree that starts `following`. A word that
/// is in that tree is more likely a tree itself, as `0` is before `(S (S 0))`.
pub(super) fn is_id_line(line: &str, following: &str, has_had_ids: bool) -> bool {
    let next = following.lines().next().unwrap_or_default();
    let is_in_tree = || next.split([' ', '(', ')', '[', ']']).any(|word| word == line);
    may_be_id_line(line)
        && starts_parse(next)
        && (has_had_ids || is_nested(next) && !is_in_tree() && next.contains(char::is_uppercase))
}

pub(super) fn may_be_id_line(line: &str) -> bool {
    line.contains(char::is_numeric) && !line.contains(char::is_whitespace) && is_id(line)
}

/// The name that a treebank gives to the tree `input`, in it or in the text `before` it.
pub(crate) fn id<'a>(before: &'a str, input: &'a str) -> Option<&'a str> {
    let in_comment = |line: &'a str| {
        let (key, id) = line.trim_start().strip_prefix(['#', '%', ';'])?.split_once(['=', ':'])?;
        let key = key.trim_matches([' ', ';', '%', '#']);
        ["sent_id", "id"].iter().any(|name| name.eq_ignore_ascii_case(key)).then_some(id.trim())
    };
    let in_tag = |line: &'a str| {
        let tag = &line[line.rfind('<')?..];
        let value = [" ID=", " id=", ":id="].iter().find_map(|key| tag.split_once(key))?.1;
        value.trim_start_matches(['"', '\'']).split(['"', '\'', ' ', '>']).next()
    };
    let in_report = |line: &'a str| {
        let rest =
            ["Sentence #", "Parsing [sent. "].iter().find_map(|start| line.strip_prefix(start))?;
        rest.split(' ').next()
    };
    let in_node = || {
        let last = input.trim_end_matches(|c: char| c == ')' || c.is_whitespace());
        last.rsplit_once('(')?.1.strip_prefix("ID ").map(str::trim)
    };
    // CorpusSearch ends the comment over each hit with its id in brackets.
    let in_block = || before.trim_end().strip_suffix("*~/")?.trim_end().strip_suffix(')');
    let beside = || {
        let line = before.trim_end().rsplit('\n').next()?.trim_start().split('\t').next()?;
        let is_on_its_line = !before[before.trim_end().len()..].contains('\n');
        let is_one = is_on_its_line && is_id(line) && !line.contains(['<', '\\', '=', ',']);
        Some(line.trim_end_matches(['.', ':'])).filter(|_| is_one || may_be_id_line(line))
    };
    let in_line = |line| in_comment(line).or_else(|| in_tag(line)).or_else(|| in_report(line));
    (before.lines().rev().find_map(in_line).or_else(in_node))
        .or_else(|| Some(in_block()?.rsplit_once('(')?.1))
        .or_else(|| beside().filter(|text| !starts_comment(text) && !text.starts_with('<')))
}

/// `#(a b)` is a term, and `*x*` starts the Penn Treebank's copyright lines.
pub(super) fn starts_comment(text: &str) -> bool {
    let marks = ["#", "%", ";", "//", "*x*"];
    marks.iter().any(|mark| text.strip_prefix(mark).is_some_and(|rest| !rest.starts_with('(')))
}

/// What ends the block comment that starts `text`. CorpusSearch writes both kinds.
pub(super) fn end_of_comment(text: &str) -> Option<&'static str> {
    let kinds = [("/*", "*/"), ("/~*", "*~/"), ("<!--", "-->")];
    kinds.into_iter().find(|(start, _)| text.starts_with(start)).map(|(_, end)| end)
}

/// Whether a line that starts with this label could be taken for something other than a term.
pub(super) fn misleads(label: &str) -> bool {
    let is_tag = label.strip_prefix('<').is_some_and(|rest| !rest.is_empty() && rest != "=");
    is_tag
        || starts_comment(label)
        || end_of_comment(label).is_some()
        || latex::starts_command(label)
}

/// Two words before any bracket, and no bracket left open.
pub(super) fn is_title(line: &str) -> bool {
    let words = line.split(['(', '[']).next().unwrap_or(line).split_whitespace().count();
    words > 1 && line.matches(['(', '[']).count() == line.matches([')', ']']).count()
}

#[test]
fn an_id_comes_from_what_stands_before_the_tree_or_from_an_id_node() {
    for (before, input, wanted) in [
        ("# newdoc id = d\n# sent_id = d-1\n", "1\tHi", Some("d-1")),
        ("\n; id: wsj_0001.2\n", "(S a)", Some("wsj_0001.2")),
        ("\n", "( (IP (N rain))\n  (ID ASTRO,1.5))", Some("ASTRO,1.5")),
        ("\n</S>\n<S ID=12>\n", "(S a)", Some("12")),
        ("<s id=\"s-3\">", "(S a)", Some("s-3")),
        ("\n/~*\nfog lifts\n(DEMO,2)\n*~/\n", "(S a)", Some("DEMO,2")),
        ("Sentence #4 (2 tokens):\nFrogs sing\n", "(S a)", Some("4")),
        ("\nwsj-7\tRain falls\t", "(S a)", Some("wsj-7")),
        ("\n12. ", "(S a)", Some("12")),
        ("\nwsj_7\n", "(S a)", Some("wsj_7")),
        ("# text = an id: no\n", "(S (ID a) (N b))", None),
        ("\n#1\n", "(S a)", None),
        ("[", "Tree('S', [])", None),
        (", ", "Tree('S', [])", None),
    ] {
        assert_eq!(id(before, input), wanted, "{before}");
    }
}
