//! Writes any tree as a sentence of CoNLL-U.

use super::super::{Dialect, ReadTree, TreeFormat, write_tree};
use super::rows::{Columns, Kind, Table, comment};
use super::{DependencyView, WordOrder, order, words};

const NO_CELL: &str = "a column cannot be empty, or hold a tab";

fn fits_a_cell(text: &str) -> bool {
    !text.is_empty() && !text.contains(['\t', '\n'])
}

impl ReadTree {
    /// Its rows, and whether they hold all the columns that it had. `text` is its file, in which its
    /// `comments` stand before it.
    pub(crate) fn to_conllu(
        &self,
        text: &str,
        comments: &str,
        dialect: Dialect,
    ) -> Result<(String, bool), String> {
        let (tree, mut lines) = (&self.tree, Vec::new());
        if self.is_conll() {
            let table =
                Table::read(text, self.span, dialect.columns).map_err(|error| error.message)?;
            let is_kept =
                |line: &&str| !line.is_empty() && comment(line, "global.columns").is_none();
            lines.extend(comments.lines().map(str::trim).filter(is_kept).map(String::from));
            let Columns {
                is_numbered,
                form,
                lemma,
                tag,
                xpos,
                features,
                head,
                relation,
                enhanced,
                misc,
                count,
            } = table.columns;
            let columns = [
                is_numbered.then_some(0),
                Some(form),
                lemma,
                tag,
                xpos,
                features,
                Some(head),
                relation,
                enhanced,
                misc,
            ];
            for (number, row) in (1..).zip(&table.rows) {
                let mut cells = columns.map(|column| row.cell(column).unwrap_or("_").to_owned());
                if !is_numbered {
                    cells[0] = format!("{number}");
                }
                lines.push(if matches!(row.kind, Kind::Comment) {
                    row.line.into()
                } else {
                    cells.join("\t")
                });
            }
            return Ok((lines.join("\n") + "\n", columns.iter().flatten().count() == count));
        }
        let order = WordOrder::unknown(DependencyView::Full);
        let Some(sentence) = order.dependencies(tree, |node| tree.label(node)) else {
            return match dialect.dependencies {
                _ if !tree.nodes().all(|node| fits_a_cell(tree.label(node))) => Err(NO_CELL.into()),
                DependencyView::Forms => Ok((write_tree(tree, TreeFormat::Conllu), true)),
                _ => Err(order::dependencies(tree).err().unwrap_or("its top is not `root`".into())),
            };
        };
        for (number, word) in (1..).zip(&sentence.words) {
            let own = words::describe(tree, &sentence, word, DependencyView::Full, false)?;
            let (number, head) =
                (format!("{number}"), word.head.map_or(0, |head| head + 1).to_string());
            let cells = [
                &number,
                own.form,
                own.lemma,
                own.tag,
                own.xpos,
                &own.features,
                &head,
                own.relation,
                "_",
                "_",
            ];
            if !cells.into_iter().all(fits_a_cell) {
                return Err(NO_CELL.into());
            }
            lines.push(cells.join("\t"));
        }
        Ok((lines.join("\n") + "\n", true))
    }
}
