//! Where each pane goes, and what it gets of the state.

use web_sys::Element;
use yew::prelude::*;

use super::listeners::timeline_key;
use super::{App, Mode};
use crate::client::Model;
use crate::contract::{
    ANY_LABELS, BASELINE, Control, DEPENDENCIES, Field, NOTATION, PREDICT, Presence, RuleEditor,
};
use crate::document::Editor;
use crate::draw::Tone;
use crate::prose::{capitalized, thousands};
use crate::session::protocol::{Halt, Problem};
use crate::text::Severity;
use crate::ui::intent::{Edge, Inspect, Overlay};
use crate::ui::panes::{
    About, Aside, Banner, BannerKind, Canvas, Corpus, Course, Definitions, Exercise, Files, Header,
    Help, Inputs, Inspector, Lesson, Modal, Notes, Notice, OpenDialog, Rich, Rules, Sentence,
    Share, Splitter, Table, Terms, Timeline, Toolbar, Views, WayOut, shown_rules,
};
use crate::ui::progress;

impl App {
    fn is_page(&self) -> bool {
        self.mode == Mode::Page
    }

    fn has_editors(&self) -> bool {
        self.mode != Mode::Figure { editable: false }
    }

    /// With rules in two editors, what is not needed at once waits for the pointer or the focus.
    fn is_crowded(&self) -> bool {
        self.is_page() && !self.model.workspace.second.is_empty()
    }

    pub(super) fn layout(&self) -> Html {
        if !self.has_workspace() {
            return html!(<p class="loading">{"Loading Treelab…"}</p>);
        }
        let (send, is_page, is_presenting) =
            (&self.send, self.is_page(), self.chrome.is_presenting);
        let is_waiting = self.is_typing || self.lookup.is_under_way || self.filing.is_busy();
        let status = if is_waiting { "running" } else { self.model.status() };
        let is_inspector_folded = self.sizes.is_inspector_folded;
        let class = classes!(
            "app",
            (!is_page).then_some("is-embedded"),
            (!self.has_editors()).then_some("is-read-only"),
            is_presenting.then_some("is-presenting"),
            self.model.listing.query.is_table.then_some("has-table"),
            is_inspector_folded.then_some("has-no-inspector"),
            self.is_crowded().then_some("is-crowded"),
            self.model.route().next(self.model.moment()).is_none().then_some("is-at-end"),
            self.model.hides_result().then_some("hides-result")
        );
        let onkeydown = (!is_page).then(|| send.maybe(|event: KeyboardEvent| timeline_key(&event)));
        let onpointerover = send.maybe(|event: PointerEvent| pointed_at(&event));
        // A tap on the figure gives the canvas the focus, which must not undo what was pointed at.
        let onfocusin = send.maybe(|event: FocusEvent| {
            let is_canvas = event.target_dyn_into::<Element>()?.matches(".canvas") == Ok(true);
            pointed_at(&event).filter(|_| !is_canvas)
        });
        // A finger leaves as soon as it is lifted, but what it touched should stay lit.
        let onpointerleave = send.maybe(|event: PointerEvent| {
            (event.pointer_type() != "touch").then_some(Inspect::Point(None, None))
        });
        let (info, overlay, dialog) = (self.model.info(), self.chrome.overlay, self.dialog());
        let products = self.model.outline.products;
        // A dialog shows the notice itself, since nothing behind it can be used.
        let has_dialog = dialog.is_some();
        html! {
            <div {class} ref={self.root.clone()} {onkeydown} {onpointerover} {onfocusin} {onpointerleave}>
                if is_page {
                    <Header {info} {products} files={self.exported_files()} {overlay} {is_presenting}
                        {is_inspector_folded} send={send.clone()} />
                }
                <Definitions terms={Terms(self.model.glossary.clone())} send={send.clone()}>
                    <@{if is_page { "main" } else { "div" }} class="bench"
                        style={self.sizes.style()} data-status={status}>
                        if self.has_editors() { {self.side()}{self.splitter(Edge::Side)} }
                        if is_presenting { {self.presenter()} }
                        {self.stage()}
                        if self.model.listing.query.is_table {
                            <Table corpus={self.corpus()}>{self.banner_pane()}</Table>
                        }
                        if is_page { {self.splitter(Edge::Inspector)}{self.inspector()} }
                    </@>
                </Definitions>
                {dialog.unwrap_or_default()}
                if !has_dialog { {self.notice()} }
            </div>
        }
    }

    fn splitter(&self, edge: Edge) -> Html {
        html!(<Splitter {edge} pixels={self.sizes.get(edge)} send={self.send.clone()} />)
    }

    fn corpus(&self) -> Corpus {
        let (model, place) = (&self.model, &self.model.workspace.place);
        Corpus {
            info: model.info(),
            survey: model.survey.clone(),
            query: model.listing.query.clone(),
            current: place.aside().is_none().then_some(place.input),
            on_choosing: model.outline.surroundings.on_choosing_input.clone(),
            is_stale: !model.has_program,
            send: self.send.clone(),
        }
    }

    fn next_in_course(&self) -> Option<(&'static str, &'static str)> {
        progress::following(&self.model.workspace).filter(|_| self.is_page())
    }

    fn lesson(&self) -> Html {
        let (lesson, page, next) =
            (self.model.workspace.lesson.clone(), self.chrome.lesson_page, self.next_in_course());
        html!(<Lesson {lesson} {page} {next} host={self.host.clone()} send={self.send.clone()} />)
    }

    fn presenter(&self) -> Html {
        let task = &self.model.workspace.task;
        html! {
            <div class="presenter" role="region" aria-label="Lesson and rules" tabindex="0">
                {self.lesson()}
                if !task.is_empty() { <div class="card"><Rich text={task.clone()} host={self.host.clone()} /></div> }
                {shown_rules(&self.model)}
            </div>
        }
    }

    fn side(&self) -> Html {
        let (model, info, send) = (&self.model, self.model.info(), || self.send.clone());
        let workspace = &model.workspace;
        let has_text = |declared: &RuleEditor| !workspace.text(declared.editor).is_empty();
        let with_text = info.editors.iter().filter(|declared| has_text(declared));
        let mut requested = self.chrome.requested.clone();
        requested.extend(with_text.filter_map(|declared| self.request_for(declared.editor)));
        let has_requested = !requested.is_empty();
        let editors = info.editors.iter().filter(|declared| match declared.presence {
            Presence::Always => true,
            Presence::UnlessTask => has_text(declared) || !workspace.is_exercise(),
            Presence::OnRequest(name) => requested.contains(&name),
        });
        let class = classes!(
            "side",
            has_requested.then_some("has-requested"),
            workspace.is_exercise().then_some("has-task"),
            self.has_fixed_rules().then_some("has-fixed-rules")
        );
        html! {
            <div {class}>
                if self.is_page() {
                    <About title={workspace.title.clone()} notes={workspace.notes.clone()} is_copy={self.chrome.is_from_example && self.saved_id().is_some()} host={self.host.clone()} send={send()} />
                }
                if !self.chrome.is_presenting { {self.lesson()} }
                if workspace.is_exercise() {
                    <Exercise
                        task={workspace.task.clone()}
                        conditions={workspace.require.clone()}
                        judgement={model.judgement.clone()}
                        next={self.next_in_course()}
                        host={self.host.clone()}
                        send={send()} />
                }
                for declared in editors { {self.rules(declared)} }
                {self.splitter(Edge::Inputs)}
                <Inputs
                    corpus={self.corpus()}
                    title={self.input_title()}
                    editors={[Editor::Input, Editor::Expect].map(|editor| self.editor(editor))}
                    problems={[Editor::Input, Editor::Expect].map(|editor| self.problems(editor))}
                    reading={self.reading_controls()}
                    is_sized={self.sizes.get(Edge::Inputs).is_some()}
                    has_tests={self.is_page()}
                    shows_tests={self.chrome.shows_tests} />
            </div>
        }
    }

    fn input_title(&self) -> String {
        let Model { workspace, outline, .. } = &self.model;
        let usual =
            outline.surroundings.input_title.as_deref().unwrap_or(self.model.info().input_title);
        if workspace.asks_for_tree() { "Your answer" } else { usual }.into()
    }

    pub(super) fn is_folded(&self, editor: Editor) -> bool {
        let Model { workspace, outline, .. } = &self.model;
        let is_idle = outline.surroundings.idle.contains(&editor);
        self.chrome.is_fold_toggled[editor.index()] != (is_idle && !workspace.lesson.is_empty())
    }

    /// What the inputs were taken for, as the first entry of a menu of the other notations.
    fn reading_controls(&self) -> Vec<Control> {
        let (Some(guess), options) = (&self.model.guess, &self.model.workspace.options) else {
            return Vec::new();
        };
        let mut notation = NOTATION.control(NOTATION.get(options));
        if let Field::Choice { value, choices } = &mut notation.field {
            if NOTATION.get(options).is_none() {
                value.clear();
            }
            choices.retain(|(_, label)| {
                *label != guess.description || NOTATION.get(options).is_some()
            });
            let mark = if NOTATION.get(options).is_some() { " (guessed)" } else { "" };
            choices.insert(0, (String::new(), format!("{}{mark}", guess.description)));
        }
        let view = DEPENDENCIES.control(DEPENDENCIES.get(options).unwrap_or_default());
        let is_written_back = guess.has_dependencies && self.model.outline.products.treebank;
        let any_labels = is_written_back.then(|| ANY_LABELS.control(ANY_LABELS.is_on(options)));
        [notation]
            .into_iter()
            .chain(guess.has_dependencies.then_some(view))
            .chain(any_labels)
            .collect()
    }

    /// A task that asks for a tree is marked under the teacher's rules, so a reader cannot change them.
    pub(super) fn has_fixed_rules(&self) -> bool {
        !self.is_page() && self.model.workspace.asks_for_tree()
    }

    fn request_for(&self, editor: Editor) -> Option<&'static str> {
        match self.model.info().editor(editor)?.presence {
            Presence::OnRequest(name) => Some(name),
            _ => None,
        }
    }

    /// Says whether that is new.
    pub(super) fn request(&mut self, editor: Editor) -> bool {
        let name = self.request_for(editor).filter(|name| !self.chrome.requested.contains(name));
        self.chrome.requested.extend(name);
        name.is_some()
    }

    fn rules(&self, &RuleEditor { editor, title, syntax, is_optional, .. }: &RuleEditor) -> Html {
        let model = &self.model;
        let badges = model
            .outline
            .surroundings
            .badges
            .iter()
            .filter(|(its, _)| *its == editor && model.has_program);
        html! {
            <Rules
                key={editor.name()}
                {editor}
                {title}
                palette={if syntax.is_some() || self.has_fixed_rules() { &[][..] } else { model.info().palette }}
                problems={self.problems(editor)}
                badges={Vec::from_iter(badges.map(|(_, badge)| badge.clone()))}
                understood={model.understandings.iter().find(|read| read.editor == editor).cloned()}
                is_empty={is_optional && model.workspace.text(editor).is_empty()}
                lines={model.workspace.text(editor).lines().take(12).count()}
                is_folded={self.is_folded(editor)}
                send={self.send.clone()}>
                {self.editor(editor)}
            </Rules>
        }
    }

    /// With the names of its files above it.
    fn editor(&self, editor: Editor) -> Html {
        let files = self.model.workspace.files_in(editor).filter(|_| self.is_page());
        let names = Vec::from_iter(files.map(|file| file.name.clone()));
        let (title, send) = (self.model.info().title_of(editor), self.send.clone());
        html!(<><Files {editor} {title} {names} {send} />{self.editors.view(editor)}</>)
    }

    /// Errors before warnings.
    fn problems(&self, editor: Editor) -> Vec<Problem> {
        let model = &self.model;
        let warnings = model.survey.warnings.iter().filter(|_| model.has_program);
        let own = model.problems.iter().chain(warnings).filter(|problem| problem.editor == editor);
        let (warnings, errors): (Vec<_>, Vec<_>) =
            own.cloned().partition(|problem| problem.severity == Severity::Warning);
        [errors, warnings].concat()
    }

    fn stage(&self) -> Html {
        let (model, send) = (&self.model, || self.send.clone());
        let options = &model.workspace.options;
        let is_stale = model.halt.is_some() || model.paused.is_some();
        // The old verdict would read as the answer to what was refused.
        let summary = model.view.as_ref().map(|view| match model.halt {
            Some(Halt::Refused(_) | Halt::Limit(_)) => (Tone::Plain, "no result".into()),
            _ => view.summary.clone(),
        });
        let controls = if self.has_editors() {
            model.outline.surroundings.controls.clone()
        } else {
            Vec::new()
        };
        html! {
            <div class={classes!("stage", is_stale.then_some("is-stale"))}>
                <Toolbar {summary} {controls} send={send()}>
                    if !self.is_page() && self.on_work.is_none() { <WayOut href={self.way_out()} send={send()} /> }
                </Toolbar>
                if let Some(input) = model.workspace.place.aside().filter(|_| self.has_editors()) {
                    <Aside input={input.to_owned()} can_be_added={self.takes_lines()} send={send()} />
                }
                if let Some(line) = model.view.as_ref().and_then(|view| view.sentence.clone()) {
                    <Sentence {line} choosing={model.view.as_ref().and_then(|view| view.choosing)} send={send()} />
                }
                <div class="viewport">
                    <Canvas
                        view={model.view.clone()}
                        selection={model.workspace.place.selection.clone()}
                        picture={self.chrome.picture}
                        is_large={self.chrome.is_presenting}
                        is_guest={!self.is_page()}
                        is_unfolded={model.staging.is_unfolded}
                        words_on_baseline={BASELINE.is_on(options)}
                        send={send()} />
                    <Views
                        view={model.view.clone()}
                        is_unfolded={model.staging.is_unfolded}
                        has_earlier_result={model.survey.has_earlier_result}
                        send={send()} />
                    if !model.listing.query.is_table { {self.banner_pane()} }
                </div>
                <Timeline
                    view={model.view.clone()}
                    progress={model.route().progress(model.moment())}
                    stops={model.route().len()}
                    is_playing={self.player.is_playing()}
                    speed={self.player.speed}
                    predicts={PREDICT.is_on(options)}
                    wrong_guess={self.player.wrong_guess}
                    send={send()} />
            </div>
        }
    }

    /// The address of this figure in the whole page, unless it takes too long to pack at each drawing.
    fn way_out(&self) -> Option<String> {
        const MOST_PACKED_AHEAD: usize = 50_000;
        let workspace = &self.model.workspace;
        (workspace.size() <= MOST_PACKED_AHEAD).then(|| self.host.site() + &workspace.to_link())
    }

    fn banner_pane(&self) -> Html {
        html!(if let Some((text, kind)) = self.banner() {
            <Banner {text} {kind} send={self.send.clone()} />
        })
    }

    /// What is going on, if the picture is not simply the result.
    fn banner(&self) -> Option<(String, BannerKind)> {
        let (model, survey) = (&self.model, &self.model.survey);
        let (is_surveying, done) =
            (!survey.is_complete && model.is_current(), survey.accepted + survey.rejected);
        if let Some(why) = &model.paused {
            return Some((why.clone(), BannerKind::Paused));
        } else if model.is_busy() && is_surveying && done > 0 {
            let text = format!("{} of {} done", thousands(done), thousands(survey.inputs));
            return Some((text, BannerKind::Busy(done as f64 / survey.inputs as f64)));
        } else if model.is_busy() && (is_surveying || self.runner.is_overdue) {
            return Some(("Running".into(), BannerKind::Busy(model.progress)));
        }
        let first_error =
            model.problems.iter().find(|problem| problem.severity != Severity::Warning);
        let text = match (model.halt.as_ref()?, first_error) {
            (Halt::Refused(reason) | Halt::Limit(reason), _) => format!("{reason}."),
            (Halt::Mistake, None) => {
                "There are no rules yet. Type some; Help shows the notation, with examples to try."
                    .into()
            }
            (Halt::Mistake, _) if model.view.is_some() => {
                "This is the last good picture. Mend the underlined mistake to go on.".into()
            }
            (Halt::Mistake, Some(Problem { line, message, hint, .. })) => {
                format!("Line {line}: {message}. {}.", capitalized(hint))
            }
        };
        Some((text, BannerKind::Halted))
    }

    fn inspector(&self) -> Html {
        html! {
            <Inspector
                view={self.inspected.clone()}
                survey={self.model.survey.clone()}
                toggled={self.chrome.panels.clone()}
                is_stale={self.model.halt.is_some()}
                is_behind={self.catching_up.is_some()}
                send={self.send.clone()} />
        }
    }

    fn dialog(&self) -> Option<Html> {
        let (workspace, info, send) = (&self.model.workspace, self.model.info(), self.send.clone());
        let overlay = self.chrome.overlay?;
        let (title, content) = match overlay {
            Overlay::Examples | Overlay::Export => return None,
            Overlay::Open => {
                let (shelf, refused) = (self.chrome.shelf.clone(), self.refused_ids());
                let current = self.saved_id().map(str::to_owned);
                ("Open", html!(<OpenDialog {info} {shelf} {current} {refused} {send} />))
            }
            Overlay::Share => {
                let (workspace, host) = (self.chrome.shared.clone(), self.host.clone());
                let step = self.model.route().progress(self.model.moment()).stop;
                ("Share", html!(<Share {workspace} {step} {host} />))
            }
            Overlay::Notes => {
                let (workspace, host) = (workspace.clone(), self.host.clone());
                ("Notes and exercise", html!(<Notes {workspace} {host} {send} />))
            }
            Overlay::Course => ("The course", html!(<Course {send} />)),
            Overlay::Help => {
                let results = self.chrome.help_results.clone();
                let terms = Terms(self.model.glossary.clone());
                ("Help", html!(<Help {info} {results} {terms} {send} />))
            }
        };
        Some(html! {
            <Modal {title} is_wide={overlay == Overlay::Help} send={self.send.clone()}>
                {self.notice()}{content}
            </Modal>
        })
    }

    fn notice(&self) -> Html {
        let notice = self.chrome.notice.as_ref().map(|notice| (notice.text.clone(), notice.kind));
        html!(<Notice {notice} send={self.send.clone()} />)
    }
}

/// `None` in an editor, which reports what is pointed at by itself.
fn pointed_at(event: &Event) -> Option<Inspect> {
    let target = event.target_dyn_into::<Element>()?;
    let closest = |selector| target.closest(selector).ok().flatten();
    let tags = closest("[data-tags]").and_then(|tagged| tagged.get_attribute("data-tags"));
    let nodes = closest(".canvas [data-until]").and_then(|node| {
        let number = |name| node.get_attribute(name)?.parse().ok();
        Some((node.get_attribute("data-picture")?, number("data-index")?..number("data-until")?))
    });
    closest(".editor").is_none().then_some(Inspect::Point(tags, nodes))
}
