//! Selecting and moving the channels of the by-hand plan in a chart, by pointer and by key.

use gridless::chart::Frame;
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use crate::model::hand::{self, Placement};
use crate::model::number::rounded;
use crate::state::State;
use crate::widgets::Mover;

/// A dragged channel this near a neighbour's edge is taken to touch it.
const SNAP_PIXELS: f64 = 6.0;
/// A hand that means to move one way always strays a little in the other.
const STRAY_PIXELS: f64 = 4.0;
const KEY_STEP_GHZ: f64 = 1.0;
const KEY_STEP_DB: f64 = 0.2;

/// The ends of a spectrum's two axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub top_ghz: f64,
    pub top_psd_uw_ghz: f64,
}

/// Frees the chart's axes when a drag ends.
struct HeldAxes(RwSignal<Option<Extent>>);

impl Drop for HeldAxes {
    fn drop(&mut self) {
        self.0.try_set(None);
    }
}

/// Selects the channel at `index`, or if the pick `extends` the selection, adds or removes it.
pub fn pick(State { plans, .. }: State, index: usize, extends: bool) {
    let mut chosen = Vec::new();
    if extends || plans.by_hand.is_adding.get_untracked() {
        chosen = plans.by_hand.chosen.get_untracked();
    }
    match chosen.iter().position(|&other| other == index) {
        Some(place) => drop(chosen.remove(place)),
        None => chosen.push(index),
    }
    plans.choose(chosen);
}

/// Starts dragging the channel at `index`, and any that are selected with it. The axes hold still
/// meanwhile, or it would slide from under the pointer.
pub fn grab(
    State { store, plans, .. }: State,
    index: usize,
    frame: Frame,
    extent: RwSignal<Option<Extent>>,
) -> Option<Mover> {
    let by_hand = plans.by_hand;
    let placements = by_hand.placements.get_untracked()?;
    let grabbed = placements.get(index)?.clone();
    if !by_hand.chosen.read_untracked().contains(&index) {
        if by_hand.is_adding.get_untracked() {
            return None;
        }
        plans.choose(vec![index]);
    }
    let scenario = store.problem.get_untracked();
    let starts = untrack(|| by_hand.chosen_placements());
    let others: Vec<Placement> = placements
        .iter()
        .filter(|other| !starts.contains(other))
        .cloned()
        .collect();
    let stops_ghz = hand::touching_centers_ghz(&scenario, &others, &grabbed);
    let held = HeldAxes(extent);
    Some(Box::new(move |(right, down)| {
        held.0.set(Some(Extent {
            top_ghz: frame.whole_x.1,
            top_psd_uw_ghz: frame.y.1,
        }));
        let mut step_ghz = 0.0;
        if right.abs() >= STRAY_PIXELS {
            let wanted_ghz = grabbed.center_ghz + right * frame.x_per_pixel();
            let center_ghz =
                hand::snapped(wanted_ghz, &stops_ghz, SNAP_PIXELS * frame.x_per_pixel());
            step_ghz = hand::room_to_move(&scenario, &starts, center_ghz - grabbed.center_ghz);
        }
        let mut psd_step = 0.0;
        if down.abs() >= STRAY_PIXELS {
            psd_step = rounded(-down * frame.y.1 / frame.area.height(), 2);
        }
        by_hand.edit_chosen(|rank, placement| {
            if let Some(start) = starts.get(rank) {
                placement.center_ghz = start.center_ghz + step_ghz;
                placement.psd_uw_ghz = start.psd_uw_ghz + psd_step;
            }
        });
    }))
}

/// Whether `event` was a key that selects channels, or changes the selected ones.
pub fn press(State { store, plans, .. }: State, event: &KeyboardEvent) -> bool {
    let key = event.key().to_lowercase();
    if key == "a" {
        plans.choose(untrack(|| plans.channels_in_view()));
        return true;
    }
    let chosen = untrack(|| plans.by_hand.chosen_placements());
    let scenario = store.problem.get_untracked();
    let size = if event.shift_key() { 0.1 } else { 1.0 };
    let slot_ghz = Some(scenario.grid.slot_ghz).filter(|slot_ghz| *slot_ghz > 0.0);
    let step_ghz = slot_ghz.unwrap_or(size * KEY_STEP_GHZ);
    let edit = |change: &dyn Fn(&mut Placement)| {
        plans.by_hand.edit_chosen(|_, placement| change(placement))
    };
    match key.as_str() {
        _ if chosen.is_empty() => return false,
        "arrowleft" => {
            let step_ghz = hand::room_to_move(&scenario, &chosen, -step_ghz);
            edit(&|placement| placement.center_ghz += step_ghz);
        }
        "arrowright" => edit(&|placement| placement.center_ghz += step_ghz),
        "arrowup" => edit(&|placement| placement.amplify(size * KEY_STEP_DB)),
        "arrowdown" => edit(&|placement| placement.amplify(-size * KEY_STEP_DB)),
        "d" => edit(&|placement| placement.step_format(&scenario, true)),
        "r" => edit(&|placement| placement.step_format(&scenario, false)),
        _ => return false,
    }
    true
}
