//! What each form at the top of a Lisp file is.

use super::lisp::Form;
use super::names::Name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It has nothing to do with rules.
    Other,
    Parameter,
    /// `setq` and `setf`, with any number of names and values.
    Assignment,
    Push,
    /// Its forms, from this position on, are at the top too.
    Block(usize),
    Rule,
    Predicate,
    Function,
}

const KEYWORDS: [(&str, Kind); 8] = [
    (
        "IN-PACKAGE DEFPACKAGE USE-PACKAGE DEFUN DEFMACRO DEFMETHOD DEFGENERIC DEFCLASS DEFSTRUCT DECLAIM QUICKLOAD LOAD-SYSTEM",
        Kind::Other,
    ),
    ("DEFPARAMETER DEFVAR DEFCONSTANT", Kind::Parameter),
    ("SETQ SETF", Kind::Assignment),
    ("PROGN", Kind::Block(1)),
    ("EVAL-WHEN", Kind::Block(2)),
    ("DEFRULE", Kind::Rule),
    ("DEFPRED DEFWORDS DEFREGEX MK-PRED MK-PRED-TTT", Kind::Predicate),
    ("DEFFUNC", Kind::Function),
];

fn keyword(name: &str) -> Option<Kind> {
    KEYWORDS
        .iter()
        .find(|&(names, _)| names.split(' ').any(|known| known.eq_ignore_ascii_case(name)))
        .map(|&(_, kind)| kind)
}

pub(super) fn is_keyword(name: &str) -> bool {
    keyword(name).is_some()
}

/// `None` for a rule or a pattern. One may start with `setq` or `load` too, to search Lisp code, but
/// it has no quoted arguments.
pub(super) fn kind(form: &Form) -> Option<Kind> {
    let is_quoted = |it: &Form| it.head() == "QUOTE" || it.name().starts_with(['"', ':']);
    let is_variable =
        |it: &Form| it.name().len() > 2 && it.name().starts_with('*') && it.name().ends_with('*');
    let arguments = form.members.get(1..)?;
    match (form.head(), arguments) {
        ("LOAD" | "REQUIRE" | "PROVIDE" | "EXPORT" | "IMPORT", [first, ..]) => {
            is_quoted(first).then_some(Kind::Other)
        }
        ("PUSH", [rule, list]) => (is_quoted(rule) && list.atom.is_some()).then_some(Kind::Push),
        (head, _) => keyword(head).filter(|kind| match (kind, arguments) {
            (Kind::Assignment, [name, value, ..]) => {
                let is_name = name.atom.is_some() && Name::parse(name.name(), false).is_none();
                is_variable(name)
                    || is_name && (is_quoted(value) || matches!(value.head(), "LIST" | "APPEND"))
            }
            (Kind::Assignment, _) => false,
            (Kind::Block(_), _) => arguments.iter().any(|form| self::kind(form).is_some()),
            _ => true,
        }),
    }
}
