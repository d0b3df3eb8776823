//! Keeps the address bar and the store in step.
//!
//! Back undoes a visit: a change of tab, an opened scenario, or all the edits made since one.

use std::sync::Arc;

use gridless::Scenario;
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::History;

use super::{Notice, Store};
use crate::browser::{after_ms, fragment, now_ms};
use crate::model::address::Address;
use crate::model::presets::scenario_link;
use crate::model::search::Search;

/// Safari refuses more than 100 changes of address in 30 seconds, so there is one in this time on average.
const QUIET_MS: f64 = 400.0;
/// So many may come at once. Then only a drag has to wait, and a reload just after a click loses nothing.
const BURST: f64 = 12.0;

/// The current entry in the browser's history.
struct Entry {
    /// What it stands for, which may not have been written yet.
    address: Address,
    /// What was last written for it.
    written: String,
    is_written: bool,
    /// When the writes so far would have ended, had each taken [`QUIET_MS`].
    busy_until_ms: f64,
    visit: u32,
    is_edited: bool,
    /// Compressing a large scenario takes too long to repeat for each click.
    packed: Option<(Arc<Scenario>, String)>,
}

impl Entry {
    fn fragment(&mut self) -> String {
        let scenario = &self.address.document.scenario;
        self.packed
            .take_if(|(packed, _)| !Arc::ptr_eq(packed, scenario));
        let (_, link) = self
            .packed
            .get_or_insert_with(|| (scenario.clone(), scenario_link(scenario)));
        format!("{link}{}", self.address.suffix())
    }

    fn write(&mut self, as_new_entry: bool) {
        // A frame shares its history with the page around it, whose Back button is not ours to take.
        let write = if as_new_entry && !self.address.view.embedded {
            History::push_state_with_url
        } else {
            History::replace_state_with_url
        };
        // A browser that refuses leaves the old address, and Copy link still gives the right one.
        self.written = self.fragment();
        _ = window()
            .history()
            .and_then(|history| write(&history, &JsValue::NULL, "", Some(&self.written)));
        self.is_written = true;
        self.busy_until_ms = self.busy_until_ms.max(now_ms()) + QUIET_MS;
    }

    fn flush(&mut self) {
        if !self.is_written {
            self.write(false);
        }
    }
}

#[derive(Clone, Copy)]
pub struct Location {
    entry: StoredValue<Entry>,
}

impl Location {
    /// `search` is the one that gave the plan on the screen.
    pub(super) fn new(store: Store, search: Memo<Search>) -> Self {
        let read = move || Address {
            document: store.document.get(),
            view: store.view.get(),
            search: search.get(),
        };
        let arrive = move || {
            let address = untrack(read);
            let visit = store.visits.get_untracked();
            Entry {
                address,
                written: fragment(),
                is_written: true,
                busy_until_ms: 0.0,
                visit,
                is_edited: false,
                packed: None,
            }
        };
        let location = Self {
            entry: StoredValue::new(arrive()),
        };
        Effect::new(move || location.follow(read(), store.visits.get()));
        // An entry cannot be written once Back has left it, so what it still lacked waits here for its return.
        let unwritten = StoredValue::new(Vec::<(String, Address)>::new());
        window_event_listener(leptos::ev::popstate, move |_| {
            let (here, unwritten) = (fragment(), &mut *unwritten.write_value());
            let place = unwritten.iter().position(|(written, _)| *written == here);
            let waiting = place.map(|place| unwritten.remove(place).1);
            location.entry.with_value(|left| {
                unwritten.extend(
                    (!left.is_written).then(|| (left.written.clone(), left.address.clone())),
                );
            });
            let (address, complaint) =
                waiting.map_or_else(|| Address::parse(&here), |address| (address, None));
            // A broken link leaves the user's work where it is.
            if complaint.is_none() || address != Address::default() {
                store.arrive(address);
            }
            store.notice.set(complaint.map(Notice::Refusal));
            location.entry.set_value(arrive());
            if place.is_some() {
                location.entry.write_value().write(false);
            }
        });
        location
    }

    fn follow(self, address: Address, visit: u32) {
        let entry = &mut *self.entry.write_value();
        let is_visit = std::mem::replace(&mut entry.visit, visit) != visit;
        if address == entry.address {
            return;
        }
        let is_first_edit = !entry.is_edited && address.document != entry.address.document;
        if is_visit || is_first_edit {
            entry.flush();
            entry.address = address;
            entry.is_edited = !is_visit;
            return entry.write(true);
        }
        entry.address = address;
        let wait_ms = entry.busy_until_ms - BURST * QUIET_MS - now_ms();
        if wait_ms <= 0.0 {
            entry.write(false);
        } else if std::mem::replace(&mut entry.is_written, false) {
            after_ms(wait_ms, move || self.entry.write_value().flush());
        }
    }

    /// What is on the screen now, as it should open on a page of its own.
    pub fn address(self) -> Address {
        let entry = &mut *self.entry.write_value();
        entry.write(false);
        let mut address = entry.address.clone();
        address.view.embedded = false;
        address
    }
}

/// The whole link to `address`.
pub fn link_to(address: &Address) -> String {
    let here = window().location().href().unwrap_or_default();
    let page = here.split('#').next().unwrap_or_default();
    format!("{page}{}", address.fragment())
}
