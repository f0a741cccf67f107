//! What the benches' own tests share.

use std::rc::Rc;

use super::{At, Bench, Frame, Program, Report, Run, Source};
use crate::limits::Budget;
use crate::workspace::{Place, Settings};

pub(crate) fn load(
    bench: &dyn Bench,
    rules: &str,
    second: &str,
    options: &[(&str, &str)],
) -> Rc<dyn Program> {
    let (mut settings, mut report) = (Settings::default(), Report::default());
    options.iter().for_each(|(key, value)| settings.set(key, value));
    let program = bench.load(Source { rules, second, options: &settings }, &mut report);
    assert!(!report.has_errors(), "{:?}", report.0);
    program.unwrap()
}

pub(crate) fn frame(run: &dyn Run, step: usize) -> Frame {
    run.frame(&At::new(run, &Place { step: Some(step), ..Place::default() }, 200))
}

pub(crate) fn run(program: Rc<dyn Program>, input: Option<&str>) -> Box<dyn Run> {
    program.run(input, &Settings::default(), &mut Budget::default()).unwrap()
}

pub(crate) fn captions(run: &dyn Run) -> Vec<String> {
    (0..run.steps()).map(|step| frame(run, step).caption).collect()
}
