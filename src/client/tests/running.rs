use crate::client::{ALL_BENCHES, Heard, Model, Reply, Runner};
use crate::contract::Moment;
use crate::document::{Editor, Workspace};
use crate::session::protocol::{Done, Request, Task};
use crate::session::{Host, Session};
use crate::views;
use crate::workspace::Format;

struct Worker {
    engine: &'static str,
    session: Session,
    inbox: Option<Request>,
}

/// A model and its runner, with workers that answer only when they are told to.
struct Page {
    model: Model,
    runner: Runner<Worker>,
    exports: usize,
}

impl Page {
    fn open(workspace: Workspace) -> Self {
        let mut page = Self { model: Model::default(), runner: Runner::new(), exports: 0 };
        page.model.open(workspace);
        page
    }

    fn send(&mut self) {
        let host = Host { engines: views::engine, clock: || 0.0, progress: |_| {} };
        let start = |engine| Worker { engine, session: Session::new(host), inbox: None };
        if let Some((worker, request)) = self.runner.next(&mut self.model, start) {
            assert!([ALL_BENCHES, &request.bench].contains(&worker.engine), "a foreign bench");
            assert!(worker.inbox.replace(request).is_none(), "two requests at once");
        }
    }

    /// Says whether there was anything to answer.
    fn answer(&mut self) -> bool {
        let Some(worker) = self.runner.worker() else { return false };
        let Some(request) = worker.inbox.take() else { return false };
        let reply = Reply::Answer(worker.session.answer(request).into());
        let heard = self.runner.receive(&mut self.model, reply);
        self.exports +=
            usize::from(matches!(heard, Heard::Answer { done: Some(Done::File(..)), .. }));
        true
    }

    fn crash(&mut self) -> Heard {
        self.runner.receive(&mut self.model, Reply::Crashed("it was told to".into()))
    }

    fn settle(&mut self) {
        for _ in 0..100 {
            self.send();
            if !self.answer() {
                return;
            }
        }
        panic!("the page never comes to rest");
    }

    fn export(&mut self) {
        let (format, typeset) = (Format::Text, Default::default());
        let [title, notes, task] = Default::default();
        self.model.ask(Task::Export { format, title, notes, task, typeset });
    }

    /// What a reader sees. While the rules have errors, the picture and the list are older ones.
    fn sight(&self) -> impl PartialEq + std::fmt::Debug {
        let Model { problems, halt, view, survey, has_program, .. } = &self.model;
        let view = view.clone().filter(|_| halt.is_none());
        let counts = has_program.then(|| {
            [survey.inputs, survey.accepted, survey.rejected, survey.passed, survey.failed]
        });
        (self.model.status(), problems.clone(), halt.clone(), view, counts)
    }
}

fn first_examples() -> Vec<Workspace> {
    views::ALL.iter().map(|info| Workspace::parse(info.examples[0]).unwrap()).collect()
}

/// The text as it was, without one of its lines, or with a stray bracket.
fn edited(text: &str, random: &mut fastrand::Rng) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    match random.u8(..4) {
        0 => {}
        1 => lines.push(")"),
        _ => _ = lines.remove(random.usize(..lines.len())),
    }
    lines.join("\n")
}

#[test]
fn after_any_order_of_edits_answers_and_restarts_the_page_shows_what_a_new_one_would() {
    let (examples, mut pictures) = (first_examples(), 0);
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut example = random.choice(&examples).unwrap();
        let mut page = Page::open(example.clone());
        for time in 0..random.u8(3..20) {
            page.send();
            match random.u8(..14) {
                0..=2 => {
                    let editor = [Editor::Rules, Editor::Input][random.usize(..2)];
                    let text = edited(example.text(editor), random);
                    page.model.edit(editor, text, f64::from(time) * 900.0);
                }
                3 => page.model.show_input(random.usize(..3)),
                4 => page.model.go_to(Moment::at(random.usize(..3)), false),
                5 => {
                    example = random.choice(&examples).unwrap();
                    page.model.open(example.clone());
                }
                6 => _ = page.crash(),
                7 => page.runner.is_overdue = page.model.is_busy(),
                8 => page.runner.has_fast_engine = true,
                9 => page.export(),
                _ => _ = page.answer(),
            }
        }
        if page.model.paused.is_some() {
            page.model.refresh();
        }
        page.settle();
        let mut new = Page::open(page.model.workspace.clone());
        new.settle();
        assert!(page.model.is_current(), "seed {seed}");
        assert!(page.sight() == new.sight(), "seed {seed}: {:?}\n{:?}", page.sight(), new.sight());
        pictures += usize::from(page.model.halt.is_none());
    }
    assert!(pictures > 75, "only {pictures} runs end with a picture");
}

#[test]
fn an_export_outlasts_edits_a_long_wait_and_the_change_of_engine() {
    let example = first_examples().remove(0);
    for seed in 0..40 {
        let (random, mut asked) = (&mut fastrand::Rng::with_seed(seed), 0);
        let mut page = Page::open(example.clone());
        for _ in 0..12 {
            page.send();
            match random.u8(..6) {
                0 => {
                    page.export();
                    asked += 1;
                }
                1 => page.model.edit(Editor::Rules, example.rules.clone() + "\n", 0.0),
                2 => page.runner.is_overdue = page.model.is_busy(),
                3 => page.runner.has_fast_engine = true,
                _ => _ = page.answer(),
            }
        }
        page.settle();
        assert_eq!(page.exports, asked, "seed {seed}");
    }
}

#[test]
fn a_second_crash_in_a_row_stops_the_page_until_the_next_edit() {
    let example = first_examples().remove(0);
    let mut page = Page::open(example.clone());
    page.send();
    assert!(matches!(page.crash(), Heard::Restarted));
    page.send();
    assert!(matches!(page.crash(), Heard::GaveUp));
    page.settle();
    assert_eq!((page.model.status(), page.model.view.is_some()), ("stopped", false));
    page.model.edit(Editor::Rules, example.rules, 0.0);
    page.settle();
    assert_eq!(page.model.status(), "ready");
}
