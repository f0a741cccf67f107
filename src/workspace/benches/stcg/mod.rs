//! The STCG bench, which has no view yet.

use std::rc::Rc;

use crate::workspace::view::{Bench, Info, Program, Report, Source, Syntax, Token};

pub(crate) static INFO: Info = Info {
    id: "stcg",
    name: "STCG",
    question: "",
    credit: "",
    rules_title: "Rules",
    second_title: None,
    input_title: "Trees",
    palette: &[],
    syntax: Syntax { comments: &[], token: |_, word| (Token::Plain, word.len()) },
    help: &[],
    examples: &[],
};

pub(crate) struct Engine;

impl Bench for Engine {
    fn recognises(&self, _: &str) -> bool {
        false
    }

    fn load(&self, _: Source, _: &mut Report) -> Option<Rc<dyn Program>> {
        None
    }
}
