//! The links that a class has handed in, marked as answers to the open scenario.

use gridless::hand::{Mark, Signature, handed_in};
use gridless::worker::importer::{Reply, Request};
use leptos::prelude::*;

use super::Store;
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::document::Document;
use crate::model::view::Tab;

type Marks = Vec<(String, Mark)>;

#[derive(Clone, Copy)]
pub struct Class {
    store: Store,
    /// What the lecturer has pasted.
    pub text: RwSignal<String>,
    /// The by-hand plan may be a student's.
    pub has_shown: RwSignal<bool>,
    /// Each link with its mark, or why there are none. Nothing while they are on the way.
    pub marks: RwSignal<Option<Result<Marks, String>>>,
}

impl Class {
    pub(super) fn new(store: Store) -> Self {
        let class = Self {
            store,
            text: RwSignal::default(),
            has_shown: RwSignal::new(false),
            marks: RwSignal::new(None),
        };
        let runner = Runner::new(Program::Importer);
        Effect::new(move || {
            let text = class.text.get();
            runner.cancel();
            class.marks.set(None);
            if text.trim().is_empty() || store.tab.get() != Tab::Hand {
                return;
            }
            let scenario = store.scenario.get().to_json();
            runner.run(Request::Mark { scenario, text }, move |heard| match heard {
                Heard::Reply(Reply::Marks(marks)) => class.marks.set(Some(Ok(marks))),
                Heard::Reply(Reply::Refused(error)) => {
                    class.marks.set(Some(Err(error.to_string())))
                }
                Heard::Failed(message) => class.marks.set(Some(Err(message))),
                _ => {}
            });
        });
        class
    }

    /// Shows the plan in `link` just as it was marked: on the open scenario, and with nothing added.
    pub fn show(self, link: &str) {
        let open = self.store.document.get_untracked();
        let Ok(placements) = handed_in(&open.scenario, link) else {
            return self
                .store
                .warn("This link holds no plan for this network.".to_owned());
        };
        let signature = Signature::from_link(link).unwrap_or_default();
        self.has_shown.set(true);
        self.store.commit(
            None,
            Document { signature, ..open }.with_hand(placements.into()),
        );
        self.store.go(|view| *view = view.cleared());
    }
}
