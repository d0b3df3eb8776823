//! Moving the channels of the by-hand plan in a chart, by pointer and by key.

use gridless::chart::{Extent, Frame};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use crate::model::hand::{self, Placement};
use crate::model::number::rounded;
use crate::state::State;
use crate::widgets::Mover;

/// A dragged channel this near a neighbour's edge is taken to touch it.
const SNAP_PIXELS: f64 = 6.0;

/// Frees the chart's axes when a drag ends.
struct HeldAxes(RwSignal<Option<Extent>>);

impl Drop for HeldAxes {
    fn drop(&mut self) {
        self.0.try_set(None);
    }
}

/// Starts dragging a channel. The axes hold still meanwhile, or it would slide from under the pointer.
pub fn grab(
    State { store, plans, .. }: State,
    demand: usize,
    frame: Frame,
    extent: RwSignal<Option<Extent>>,
) -> Option<Mover> {
    let (start, placements) = untrack(|| {
        plans
            .by_hand
            .placement(demand)
            .zip(plans.by_hand.placements.get())
    })?;
    let stops_ghz = hand::touching_centers_ghz(&store.problem.get_untracked(), &placements, &start);
    plans.select(demand);
    let held = HeldAxes(extent);
    Some(Box::new(move |(right, down)| {
        held.0.set(Some(Extent {
            top_ghz: frame.whole_x.1,
            top_psd_uw_ghz: frame.y.1,
        }));
        let center_ghz = hand::snapped(
            start.center_ghz + right * frame.x_per_pixel(),
            &stops_ghz,
            SNAP_PIXELS * frame.x_per_pixel(),
        );
        // A hand that means to move one way always strays a little in the other.
        let psd_step = if down.abs() < 4.0 {
            0.0
        } else {
            rounded(-down * frame.y.1 / frame.area.height(), 2)
        };
        plans.by_hand.edit_channel(demand, |placement| {
            placement.center_ghz = if right.abs() < 4.0 {
                start.center_ghz
            } else {
                center_ghz
            };
            placement.psd_uw_ghz = start.psd_uw_ghz + psd_step;
        });
    }))
}

/// Whether `event` was a key that changes the selected channel.
pub fn press(State { store, plans, .. }: State, event: &KeyboardEvent) -> bool {
    let (Some(demand), scenario) = (
        plans.selected.get_untracked(),
        store.problem.get_untracked(),
    ) else {
        return false;
    };
    let size = if event.shift_key() { 0.1 } else { 1.0 };
    let step_ghz = if scenario.grid.slot_ghz > 0.0 {
        scenario.grid.slot_ghz
    } else {
        size
    };
    let edit = |change: &dyn Fn(&mut Placement)| plans.by_hand.edit_channel(demand, change);
    match event.key().as_str() {
        "ArrowLeft" => edit(&|placement| placement.center_ghz -= step_ghz),
        "ArrowRight" => edit(&|placement| placement.center_ghz += step_ghz),
        "ArrowUp" => edit(&|placement| placement.amplify(0.2 * size)),
        "ArrowDown" => edit(&|placement| placement.amplify(-0.2 * size)),
        "d" | "D" => edit(&|placement| placement.step_format(&scenario, true)),
        "r" | "R" => edit(&|placement| placement.step_format(&scenario, false)),
        _ => return false,
    }
    true
}
