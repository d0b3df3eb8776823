//! What the user has stated: the document with its undo history, and the view.

use std::sync::Arc;

use gridless::scenario::Exercise;
use gridless::{Error, Scenario};
use leptos::prelude::*;

use crate::browser::{fragment, now_ms, theme};
use crate::model::address::Address;
use crate::model::dials::Dial;
use crate::model::document::Document;
use crate::model::edit;
use crate::model::history::History;
use crate::model::lessons::Lesson;
use crate::model::presets::namesake;
use crate::model::search::Search;
use crate::model::view::{Tab, View};
use crate::model::words::beside_field;

/// A message above the page.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// What the user gave could not be used.
    Refusal(String),
    Warning(String),
}

/// Done, or a sentence that says why not.
pub type Edit = Result<(), String>;

/// The slider in use. Each step starts from the document that it began with, so that rounding does
/// not add up, and a channel that one step drops comes back with the next.
#[derive(Clone)]
struct Slide {
    dial: Dial,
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

    /// Changes the scenario, unless that would make it invalid. `path` names the field in use:
    /// quick edits of one field undo as one, and an error about it need not repeat its name.
    pub fn edit(self, path: Option<&str>, change: impl FnOnce(&mut Scenario)) -> Edit {
        self.edit_from(&self.document.get_untracked(), path, change)
    }

    /// Like [`edit`](Self::edit), for a control with no place of its own for an error.
    pub fn act(self, change: impl FnOnce(&mut Scenario)) {
        self.report(self.edit(None, change));
    }

    pub fn slide(self, dial: Dial, value: f64) -> Edit {
        let now = self.document.get_untracked();
        let continues = |slide: &Slide| slide.dial == dial && slide.result == now;
        let start = self
            .slide
            .get_value()
            .filter(continues)
            .map_or(now, |slide| slide.start);
        self.edit_from(&start, Some(&format!("{dial:?}")), |scenario| {
            dial.set(scenario, value)
        })?;
        let result = self.document.get_untracked();
        self.slide.set_value(Some(Slide {
            dial,
            start,
            result,
        }));
        Ok(())
    }

    fn edit_from(
        self,
        start: &Document,
        path: Option<&str>,
        change: impl FnOnce(&mut Scenario),
    ) -> Edit {
        let mut scenario = Scenario::clone(&start.scenario);
        change(&mut scenario);
        self.adopt(start, path, scenario)
    }

    fn adopt(self, start: &Document, path: Option<&str>, mut scenario: Scenario) -> Edit {
        let explain = |error: Error| {
            if path == Some(&error.path) {
                beside_field(&error)
            } else {
                error.to_string()
            }
        };
        scenario.validate().map_err(explain)?;
        if namesake(&scenario)
            .is_some_and(|preset| edit::problem(&preset.scenario()) != edit::problem(&scenario))
        {
            scenario.name += ", edited";
        }
        self.commit(path, start.edited(scenario));
        Ok(())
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
        }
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
            self.show(document);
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
        self.commit(None, address.document);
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
