//! What the user has stated: the document with its undo history, and the view.

use std::sync::Arc;

use gridless::scenario::Exercise;
use gridless::{Error, Scenario};
use leptos::prelude::*;

use crate::browser::{fragment, now_ms, theme};
use crate::model::address::Address;
use crate::model::dials::Dial;
use crate::model::document::Document;
use crate::model::history::History;
use crate::model::keys::{beside_field, with_place};
use crate::model::lessons::Lesson;
use crate::model::search::Search;
use crate::model::slides::Slides;
use crate::model::view::{Tab, View};
use crate::model::{edit, lit, presets};

/// A message above the page.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// What the user gave could not be used.
    Refusal(String),
    Warning(String),
    Question(Question),
}

/// A change that waits for the user's word.
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub text: String,
    /// What the buttons say that make it and that drop it.
    pub answers: [&'static str; 2],
    pub document: Document,
    /// The tab to go to with it.
    pub tab: Option<Tab>,
}

/// Done, or a sentence that says why not.
pub type Edit = Result<(), String>;

/// The sliders' last moves, with the documents before and after them. A by-hand channel that one step
/// drops comes back with the next.
#[derive(Clone)]
struct Slide {
    slides: Slides,
    start: Document,
    result: Document,
}

#[derive(Clone, Copy)]
pub struct Store {
    pub document: RwSignal<Document>,
    pub scenario: Memo<Arc<Scenario>>,
    /// What the solver is given. It stays the same allocation until it means something else.
    pub problem: Memo<Arc<Scenario>>,
    pub view: RwSignal<View>,
    pub tab: Memo<Tab>,
    pub presenting: Memo<bool>,
    pub embedded: Memo<bool>,
    pub exercise: Signal<Option<Exercise>>,
    /// The exercise asks the page to leave out the solver's plan.
    pub hides_solution: Memo<bool>,
    pub search: RwSignal<Search>,
    pub notice: RwSignal<Option<Notice>>,
    pub history: RwSignal<History<Document>>,
    pub is_dark: RwSignal<bool>,
    /// Some chart has been up to date on the screen. What lies further down waits for that.
    pub has_drawn: RwSignal<bool>,
    /// Counts the steps that Back should undo, such as a change of tab.
    pub visits: RwSignal<u32>,
    /// Counts the scenarios that were opened, as against edited.
    pub openings: RwSignal<u32>,
    slide: StoredValue<Option<Slide>>,
}

impl Store {
    pub(super) fn new() -> Self {
        let (address, complaint) = Address::parse(&fragment());
        let document = RwSignal::new(address.document);
        let view = RwSignal::new(address.view);
        let scenario = Memo::new(move |_| document.with(|document| document.scenario.clone()));
        let problem = Memo::new(move |last: Option<&Arc<Scenario>>| {
            let problem = edit::problem(&scenario.get());
            last.filter(|last| ***last == problem)
                .cloned()
                .unwrap_or_else(|| Arc::new(problem))
        });
        let exercise = Signal::derive(move || scenario.get().exercise.clone());
        Self {
            document,
            scenario,
            problem,
            exercise,
            hides_solution: Memo::new(move |_| {
                exercise
                    .get()
                    .is_some_and(|exercise| exercise.hide_solution)
            }),
            embedded: Memo::new(move |_| view.with(|view| view.embedded)),
            view,
            tab: Memo::new(move |_| view.with(|view| view.tab)),
            presenting: Memo::new(move |_| view.with(|view| view.presenting)),
            search: RwSignal::new(address.search),
            notice: RwSignal::new(complaint.map(Notice::Refusal)),
            history: RwSignal::default(),
            is_dark: theme::follow(),
            has_drawn: RwSignal::new(false),
            visits: RwSignal::new(0),
            openings: RwSignal::new(0),
            slide: StoredValue::new(None),
        }
    }

    /// One part of the view, for those who need not hear of the rest.
    pub fn watch<T: PartialEq + Send + Sync + 'static>(self, part: fn(&View) -> T) -> Memo<T> {
        Memo::new(move |_| self.view.with(part))
    }

    /// Changes the scenario, unless that would make it invalid, and asks first if it would disturb a lit
    /// channel. `path` names the field in use: quick edits of one field undo as one, and an error about it
    /// need not repeat its name.
    pub fn edit(self, path: Option<&str>, change: impl FnOnce(&mut Scenario)) -> Edit {
        let document = self.edited(&self.document.get_untracked(), path, change)?;
        self.propose(path, document);
        Ok(())
    }

    /// Like [`edit`](Self::edit), for a control with no place of its own for an error.
    pub fn act(self, change: impl FnOnce(&mut Scenario)) {
        self.report(self.edit(None, change));
    }

    /// Like [`edit`](Self::edit), for a control that itself says what it does to lit channels.
    pub fn relight(self, path: Option<&str>, change: impl FnOnce(&mut Scenario)) -> Edit {
        self.commit(
            path,
            self.edited(&self.document.get_untracked(), path, change)?,
        );
        Ok(())
    }

    pub fn slide(self, dial: Dial, value: f64) -> Edit {
        let (now, last, control) = (
            self.document.get_untracked(),
            self.slide.get_value(),
            format!("{dial:?}"),
        );
        let start = last
            .as_ref()
            .filter(|last| last.result == now)
            .map_or(&now, |last| &last.start)
            .clone();
        let slides = Slides::new(last.map(|last| last.slides), &now.scenario, dial, value);
        let result = self.edited(&start, Some(&control), |scenario| {
            scenario.clone_from(&slides.result)
        })?;
        if self.propose(Some(&control), result.clone()) {
            self.slide.set_value(Some(Slide {
                slides,
                start,
                result,
            }));
        }
        Ok(())
    }

    /// `start` after a `change` of its scenario, if that is still valid.
    pub(super) fn edited(
        self,
        start: &Document,
        path: Option<&str>,
        change: impl FnOnce(&mut Scenario),
    ) -> Result<Document, String> {
        let mut scenario = Scenario::clone(&start.scenario);
        change(&mut scenario);
        finish_edit(start, path, scenario)
    }

    /// Commits `document`, or asks first if it disturbs a lit channel. Returns whether it has committed.
    pub(super) fn propose(self, control: Option<&str>, document: Document) -> bool {
        let Some(text) = lit::disturbance(&self.scenario.get_untracked(), &document.scenario)
        else {
            self.commit(control, document);
            return true;
        };
        self.ask(Question {
            text,
            answers: ["Make the edit", "Cancel"],
            document,
            tab: None,
        });
        false
    }

    pub fn ask(self, question: Question) {
        // A field asks again as it loses the focus to an answer's button, which must stay for the click.
        let notice = Some(Notice::Question(question));
        if *self.notice.read_untracked() != notice {
            self.notice.set(notice);
        }
    }

    pub fn agree(self, question: Question) {
        self.commit(None, question.document);
        if let Some(tab) = question.tab {
            self.go(|view| view.tab = tab);
        }
    }

    /// Makes `document` the current one, as a step that can be undone.
    pub fn commit(self, control: Option<&str>, document: Document) {
        let before = self.document.get_untracked();
        self.notice.maybe_update(|notice| notice.take().is_some());
        if before != document {
            self.history
                .update(|history| history.record(before, control, now_ms()));
            self.show(document);
        }
    }

    fn show(self, document: Document) {
        let problem = self.problem.get_untracked();
        self.document.set(document);
        let edited = self.problem.get_untracked();
        if !Arc::ptr_eq(&problem, &edited) {
            self.search.set(Search::default());
            self.view
                .maybe_update(|view| view.zoom_ghz.take().is_some());
        }
        // Its answer would bring back an earlier document.
        self.notice.maybe_update(|notice| {
            notice
                .take_if(|it| matches!(it, Notice::Question(_)))
                .is_some()
        });
        // Channels and links go by number, and the number may now be another's.
        if problem.demands.len() != edited.demands.len() {
            self.view.update(|view| view.channel = None);
        }
        if problem.links.len() != edited.links.len() {
            self.view.update(|view| view.cut = None);
        }
    }

    pub fn undo(self) {
        self.travel(History::undo);
    }

    pub fn redo(self) {
        self.travel(History::redo);
    }

    fn travel(self, step: fn(&mut History<Document>, Document) -> Option<Document>) {
        let current = self.document.get_untracked();
        if let Some(document) = self
            .history
            .try_update(|history| step(history, current))
            .flatten()
        {
            let (lesson, is_other) = (
                Lesson::of(&document.scenario),
                document.scenario.name != self.scenario.get_untracked().name,
            );
            self.show(document);
            // A lesson's text goes with its network.
            if is_other
                && self.tab.get_untracked() == Tab::Lessons
                && self.view.read_untracked().lesson.is_some()
            {
                self.openings.update(|openings| *openings += 1);
                self.view.update(|view| match lesson {
                    Some(lesson) => *view = view.at_start_of(lesson),
                    None => {
                        *view = View {
                            tab: Tab::Plan,
                            lesson: None,
                            ..view.cleared()
                        }
                    }
                });
            }
        }
    }

    /// Changes the view in a way that Back undoes.
    pub fn go(self, change: impl FnOnce(&mut View)) {
        self.visits.update(|visits| *visits += 1);
        self.view.update(change);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }

    /// Shows what a link holds.
    pub fn arrive(self, address: Address) {
        if self.scenario.get_untracked().name != address.document.scenario.name {
            self.openings.update(|openings| *openings += 1);
        }
        let before = self.document.get_untracked();
        self.notice.maybe_update(|notice| notice.take().is_some());
        if before != address.document {
            self.history.update(|history| history.record_visit(before));
            self.show(address.document);
        }
        self.view.set(address.view);
        self.search.set(address.search);
    }

    pub fn open_lesson(self, lesson: Lesson) {
        self.open(lesson.document(), |view| *view = view.at_start_of(lesson));
    }

    /// Opens `scenario` with the work that was last done on it, if any.
    pub fn resume(self, scenario: Scenario) {
        let (current, history) = (self.document.get_untracked(), self.history.read_untracked());
        let last = [&current]
            .into_iter()
            .chain(history.earlier())
            .find(|document| *document.scenario == scenario)
            .cloned();
        drop(history);
        self.open(last.unwrap_or_else(|| scenario.into()), |_| ());
    }

    /// Opens another scenario or document, with nothing selected.
    pub fn open(self, document: impl Into<Document>, change: impl FnOnce(&mut View)) {
        self.openings.update(|openings| *openings += 1);
        self.commit(None, document.into());
        self.go(|view| {
            *view = view.cleared();
            if matches!(view.tab, Tab::Lessons | Tab::Studies) {
                view.tab = Tab::Plan;
                view.lesson = None;
            }
            if self.exercise.read_untracked().is_some() {
                view.tab = Tab::Hand;
            }
            change(view);
        });
    }

    pub fn report(self, outcome: Edit) {
        if let Err(message) = outcome {
            self.warn(message);
        }
    }

    pub fn warn(self, message: String) {
        self.notice.set(Some(Notice::Warning(message)));
    }
}

// Apart from `Store::edited`, so that the page downloads it once and not for each edit.
fn finish_edit(
    start: &Document,
    path: Option<&str>,
    mut scenario: Scenario,
) -> Result<Document, String> {
    let explain = |error: Error| match path == Some(&error.path) {
        true => beside_field(&error),
        false => with_place(&error),
    };
    lit::hold_links(&start.scenario, &mut scenario);
    scenario.validate().map_err(explain)?;
    presets::mark_if_edited(&mut scenario);
    Ok(start.edited(scenario))
}
