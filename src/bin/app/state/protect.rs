//! Protecting a demand that is lit: a worker finds its backup, and the lit channel stays.

use std::rc::Rc;
use std::sync::Arc;

use gridless::Scenario;
use gridless::scenario::Protection;
use gridless::worker::solver::{Reply, Request};
use leptos::prelude::*;

use super::{Question, Store};
use crate::browser::runner::Runner;
use crate::browser::workers::{Heard, Program};
use crate::model::keys::in_page_words;
use crate::model::service;
use crate::model::words::sentence;

#[derive(Clone, Copy)]
pub struct BackupSearch {
    store: Store,
    pub is_running: RwSignal<bool>,
    runner: StoredValue<Rc<Runner>, LocalStorage>,
}

impl BackupSearch {
    pub(super) fn new(store: Store) -> Self {
        Self {
            store,
            is_running: RwSignal::new(false),
            runner: StoredValue::new_local(Runner::new(Program::Solver)),
        }
    }

    /// Gives the lit `demand` its `protection` once a backup is found. If none is, it asks whether to plan it anew.
    pub fn protect(self, demand: usize, protection: Protection) {
        let (store, problem) = (self.store, self.store.problem.get_untracked());
        let request = Request::Protect {
            scenario: Scenario::clone(&problem),
            demand,
            protection,
        };
        self.is_running.set(true);
        self.runner.get_value().run(request, move |heard| {
            self.is_running.set(matches!(heard, Heard::Restarted(_)));
            match heard {
                // An edit has come between, so the backup may no longer fit.
                Heard::Reply(_) if !Arc::ptr_eq(&problem, &store.problem.get_untracked()) => {
                    self.repeat(&problem, demand, protection)
                }
                Heard::Reply(Reply::Protected(protected)) => {
                    store.act(|scenario| scenario.demands[demand] = protected)
                }
                Heard::Reply(Reply::Refused(error)) => {
                    self.offer_to_replan(demand, protection, &error.message)
                }
                Heard::Failed(message) => store.warn(message),
                _ => {}
            }
        });
    }

    fn repeat(self, asked: &Scenario, demand: usize, protection: Protection) {
        if self.store.problem.get_untracked().demands.get(demand) == asked.demands.get(demand) {
            self.protect(demand, protection);
        }
    }

    fn offer_to_replan(self, demand: usize, protection: Protection, cause: &str) {
        let store = self.store;
        let edited = store.edited(&store.document.get_untracked(), None, |scenario| {
            service::release(&mut scenario.demands[demand]);
            scenario.demands[demand].protection = Some(protection);
        });
        let text = format!(
            "{} Demand {demand} can be planned anew with a backup, which turns off its lit channel.",
            sentence(&in_page_words(cause))
        );
        let answers = ["Plan it anew", "Cancel"];
        store.report(edited.map(|document| {
            store.ask(Question {
                text,
                answers,
                document,
                tab: None,
            })
        }));
    }
}
