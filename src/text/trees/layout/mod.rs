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

use super::labels::{self, Spelling};
use super::{TreeFormat, TreeReader, conllu};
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

impl TreeReader<'_> {
    /// The text of this reader's only tree, changed as little as it takes to read as `new`. `None`
    /// if its notation cannot say that.
    pub(crate) fn rewritten(mut self, verbatim: &str, new: &Tree) -> Option<String> {
        let (fresh, old) = (self.clone(), self.clone().single().ok()?);
        if old.tree == *new {
            return Some(verbatim.into());
        }
        self.at = old.span.start;
        let (format, spelling) = (self.format.unwrap_or_else(|| self.detect()), self.spelling);
        let spell = |label: &str, out: &mut String| {
            if spelling != Spelling::Tiburon && labels::needs_quotes(label, format) {
                labels::write_quoted(label, format, out)
            } else {
                out.push_str(label)
            }
        };
        let text = if format == TreeFormat::Conllu {
            conllu::relabelled(self.text, verbatim, &old, new)?
        } else {
            let scan = |spelling| Written::scan(self.text, old.span, format, spelling);
            let written = scan(spelling).or_else(|| scan(Spelling::Literal))?.labelled();
            written.rewritten(verbatim, &to_lists(new, format), spell)
        };
        let again = TreeReader { text: &normalize(&text), ..fresh }.single().ok()?;
        (again.tree == *new).then_some(text)
    }
}

#[cfg(test)]
mod tests {
    use crate::text::{read_tree, read_trees};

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
            (rows, "(bark Cats)", &rows.replace("Dogs", "Cats")),
        ] {
            let text = read_trees(old).rewritten(old, &read_tree(new).unwrap());
            assert_eq!(text.as_deref(), Some(wanted));
        }
        assert_eq!(read_trees(rows).rewritten(rows, &read_tree("(a b c)").unwrap()), None);
    }
}
