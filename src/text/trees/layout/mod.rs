//! Writes a changed tree in the layout of the text that it came from.
//!
//! Both trees are taken as nested lists, in which a label is the first member. `written` finds
//! where each list and word stands, [`crate::tree::pairing`] what has become of it, and `writing` puts the new
//! text together from pieces of the old.
//!
//! Two texts of equal length go in: the one to read, and the *verbatim* one to copy from. They
//! differ where a file has bytes that no reader should see, such as a byte-order mark.

mod writing;
mod written;

pub(crate) use written::{Tokens, Written};

use super::{
    Dialect, Notation, Position, Scanner, TreeFormat, conll, latex, nltk, only, write_label,
    write_tree,
};
use crate::text::normalize;
use crate::tree::Tree;

impl Dialect {
    /// The tree `text`, changed as little as it takes to read as `new`, or else why its notation
    /// cannot say that. The text of a sentence in CoNLL includes its comments.
    pub fn rewritten(self, text: &str, verbatim: &str, new: &Tree) -> Result<String, String> {
        self.rewritten_with([text, verbatim], new, None)
    }

    /// With the `origins` of its nodes, nothing has to be guessed about which word is which.
    pub fn rewritten_with(
        self,
        [text, verbatim]: [&str; 2],
        new: &Tree,
        origins: Option<conll::Origins>,
    ) -> Result<String, String> {
        let (mut scanner, mut at) = (Scanner::new(self), 0);
        let trees = std::iter::from_fn(|| scanner.next(text, &mut at, true));
        let found = only(text, trees, |found| found.span).map_err(|error| error.message)?;
        let old = self.read(text, found).map_err(|error| error.message)?;
        let format = match found.notation {
            _ if old.tree == *new => return Ok(verbatim.into()),
            Notation::Conllu => {
                return conll::rewritten(
                    [text, verbatim],
                    &old,
                    new,
                    origins,
                    Self { columns: found.columns, ..self },
                );
            }
            Notation::Nltk => return Ok(nltk::write(new)),
            Notation::Forest | Notation::Qtree => {
                let relabelled = latex::relabelled([text, verbatim], found, new);
                return relabelled.ok_or_else(|| {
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
        let text = written.map(|written| {
            written.labelled().rewritten(
                verbatim,
                &new.to_lists(format == TreeFormat::Terms),
                spell,
            )
        });
        let is_right = |text: &String| self.tree(&normalize(text)).as_ref() == Ok(new);
        text.filter(is_right)
            .or_else(|| Some(write_tree(new, format)).filter(is_right))
            .ok_or_else(|| format!("the result cannot be written in {}", found.notation.name()))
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
            assert_eq!(text, wanted);
        }
        assert!(Dialect::default().rewritten(rows, rows, &read_tree("(a b c)").unwrap()).is_err());
    }
}
