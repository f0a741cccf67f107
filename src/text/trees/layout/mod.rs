//! Writes a changed tree in the layout of the text that it came from.
//!
//! Both trees are taken as nested lists, in which a label is the first member. `written` finds
//! where each list and word stands, `pairing` what has become of it, and `writing` puts the new
//! text together from pieces of the old.
//!
//! Two texts of equal length go in: the one to read, and the *verbatim* one to copy from. They
//! differ where a file has bytes that no reader should see, such as a byte-order mark.

mod pairing;
mod writing;
mod written;

pub(crate) use written::{Tokens, Written};

use super::{
    Dialect, Notation, Position, Scanner, TreeFormat, conll, latex, nltk, only, write_label,
};
use crate::text::normalize;
use crate::tree::{Label, NodeId, Tree};

/// A word has its label, and a list has none.
pub(crate) type Lists = Tree<Option<Label>>;

fn to_lists(tree: &Tree, format: TreeFormat) -> Lists {
    // A seed is a node, with whether only its label is meant.
    Tree::unfold((NodeId::ROOT, false), |(node, is_label)| {
        if is_label || tree.is_leaf(node) {
            return (Some(tree.label(node).clone()), Vec::new());
        }
        let has_head = format == TreeFormat::Terms || !tree.label(node).is_empty();
        let children = tree.children(node).iter().map(|&child| (child, false));
        (None, has_head.then_some((node, true)).into_iter().chain(children).collect())
    })
}

impl Dialect {
    /// The tree `text`, changed as little as it takes to read as `new`. `None` if its notation cannot
    /// say that, but brackets can take its place; where they cannot, the error says why.
    pub fn rewritten(
        self,
        text: &str,
        verbatim: &str,
        new: &Tree,
    ) -> Result<Option<String>, String> {
        let (mut scanner, mut at) = (Scanner::new(self), 0);
        let trees = std::iter::from_fn(|| scanner.next(text, &mut at, true));
        let Ok(found) = only(text, trees, |found| found.span) else { return Ok(None) };
        let Ok(old) = self.read(text, found) else { return Ok(None) };
        let format = match found.notation {
            _ if old.tree == *new => return Ok(Some(verbatim.into())),
            Notation::Conllu => {
                let rows = conll::rewritten([text, verbatim], &old, new, self.dependencies);
                return rows
                    .map(Some)
                    .map_err(|why| format!("the result is no sentence in CoNLL: {why}"));
            }
            Notation::Nltk => return Ok(Some(nltk::write(new))),
            Notation::Forest | Notation::Qtree => {
                let relabelled = latex::relabelled([text, verbatim], found, new);
                return relabelled.map(Some).ok_or_else(|| {
                    "only the labels of a tree in LaTeX can be changed in place".into()
                });
            }
            Notation::Xml => return Err("XML is read, but not written".into()),
            Notation::Terms => TreeFormat::Terms,
            _ => found.style.format,
        };
        let spell = |label: &str, out: &mut String| match self.is_tiburon {
            true => out.push_str(label),
            false => write_label(label, format, Position::Head, out),
        };
        let written = match format {
            TreeFormat::Terms => Written::of_term(text, old.span, self.spelling()),
            _ => Written::in_brackets(text, found),
        };
        let text =
            written.map(|it| it.labelled().rewritten(verbatim, &to_lists(new, format), spell));
        Ok(text.filter(|text| self.tree(&normalize(text)).as_ref() == Ok(new)))
    }
}

#[cfg(test)]
mod tests {
    use crate::text::{Dialect, read_tree};

    #[test]
    fn each_notation_keeps_its_own_ways() {
        let rows = "1\tDogs\tdog\t_\t_\t_\t2\tnsubj\t_\t_\r\n2\tbark\t_\t_\t_\t_\t0\troot\t_\t_";
        for (old, new, wanted) in [
            ("( (S  (A a)\n   (B b)) )", "(S (A a) (C b))", "( (S  (A a)\n   (C b)) )"),
            ("f(a,  g(b))", "(f (g b) (h a c))", "f(g(b),  h(a,  c))"),
            (
                "[S [N {New York}] [V [is]]]",
                "(T (N \"New York\") (V was))",
                "[T [N {New York}] [V [was]]]",
            ),
            ("(S (A  a) (B b ))", "(S (B b) (A a))", "(S (B b ) (A  a))"),
            (
                "(S\n  (A (B  b))\n  (C c))",
                "(S (X (A (B b)) (D d)) (C c))",
                "(S\n  (X\n    (A (B  b))\n    (D d))\n  (C c))",
            ),
            (
                "(S (A (B b))\n   (C c))",
                "(S (X (A (B b)) (D d)))",
                "(S (X (A (B b))\n      (D d)))",
            ),
            ("Tree('S', ['a'])", "(S (A it's))", "Tree('S', [Tree('A', ['it\\'s'])])"),
            ("\\Tree [.S  a  b ]", "(T a 5%)", "\\Tree [.T  a  {5\\%} ]"),
            ("[S [two owls, roof]]", "(NP owls)", "[NP [owls, roof]]"),
            (rows, "(bark Cats)", &rows.replace("Dogs", "Cats")),
        ] {
            let text = Dialect::default().rewritten(old, old, &read_tree(new).unwrap()).unwrap();
            assert_eq!(text.as_deref(), Some(wanted));
        }
        assert!(Dialect::default().rewritten(rows, rows, &read_tree("(a b c)").unwrap()).is_err());
    }
}
