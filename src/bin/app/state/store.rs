//! What the user has stated: the document with its undo history, and the view.

use std::sync::Arc;

use gridless::{Error, Scenario};
use leptos::prelude::*;

use crate::browser::{fragment, now_ms, theme};
use crate::model::address::{Address, Document, Search};
use crate::model::dials::Dial;
use crate::model::history::History;
use crate::model::presets::namesake;
use crate::model::view::{Tab, View};
use crate::model::words::beside_field;
use crate::model::{edit, hand};

/// A message above the page.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// What the user gave could not be used.
    Refusal(String),
    Warning(String),
}

/// Done, or a sentence that says why not.
pub type Edit = Result<(), String>;

/// The slider in use. Scaling the scenario that it began from each time keeps rounding from adding up.
#[derive(Clone)]
struct Slide {
    dial: Dial,
    start: Arc<Scenario>,
    result: Arc<Scenario>,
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
    pub search: RwSignal<Search>,
    pub notice: RwSignal<Option<Notice>>,
    pub history: RwSignal<History<Document>>,
    pub is_dark: RwSignal<bool>,
    /// Counts the steps that Back should undo, such as a change of tab.
    pub visits: RwSignal<u32>,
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
        Self {
            document,
            scenario,
            problem,
            view,
            tab: Memo::new(move |_| view.with(|view| view.tab)),
            presenting: Memo::new(move |_| view.with(|view| view.presenting)),
            search: RwSignal::new(address.search),
            notice: RwSignal::new(complaint.map(Notice::Refusal)),
            history: RwSignal::default(),
            is_dark: theme::follow(),
            visits: RwSignal::new(0),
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
        let mut scenario = Scenario::clone(&self.scenario.get_untracked());
        change(&mut scenario);
        self.adopt(path, scenario)
    }

    /// Like [`edit`](Self::edit), for a control with no place of its own for an error.
    pub fn act(self, change: impl FnOnce(&mut Scenario)) {
        self.report(self.edit(None, change));
    }

    pub fn slide(self, dial: Dial, value: f64) -> Edit {
        let now = self.scenario.get_untracked();
        let continues = |slide: &Slide| slide.dial == dial && slide.result == now;
        let start = self
            .slide
            .get_value()
            .filter(continues)
            .map_or(now, |slide| slide.start);
        let mut scenario = Scenario::clone(&start);
        dial.set(&mut scenario, value);
        self.adopt(Some(&format!("{dial:?}")), scenario)?;
        let result = self.scenario.get_untracked();
        self.slide.set_value(Some(Slide {
            dial,
            start,
            result,
        }));
        Ok(())
    }

    fn adopt(self, path: Option<&str>, mut scenario: Scenario) -> Edit {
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
        let Document {
            scenario: before,
            hand,
        } = self.document.get_untracked();
        let hand = hand.filter(|placements| hand::survives(&before, &scenario, placements));
        self.commit(
            path,
            Document {
                scenario: Arc::new(scenario),
                hand,
            },
        );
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
        // Channels go by number, and the number may now be another's.
        if problem.demands.len() != edited.demands.len() {
            self.view.update(|view| view.channel = None);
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

    /// Opens another scenario, with nothing selected.
    pub fn open(self, scenario: Scenario, change: impl FnOnce(&mut View)) {
        self.commit(None, scenario.into());
        self.go(|view| {
            *view = view.cleared();
            if matches!(view.tab, Tab::Lessons | Tab::Studies) {
                view.tab = Tab::Plan;
                view.lesson = None;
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
