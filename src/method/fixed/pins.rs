//! Slots that demands pin.

use std::collections::HashMap;

use crate::budget::{Budget, Spend};
use crate::method::request::{Request, add_alternatives};
use crate::method::session::{Proof, Session};
use crate::physics::{FiberId, Route};
use crate::scenario::Ordering;

/// The demand that holds each pinned slot of each fibre.
#[derive(Default)]
pub(super) struct Pins(HashMap<(FiberId, usize), usize>);

impl Pins {
    /// Gives `request` its pinned slot, if it has one, on another `usable` route if need be and
    /// allowed. Blocks it and returns false if that is taken.
    pub fn take_slot(
        &mut self,
        session: &Session,
        request: &mut Request,
        usable: impl Fn(&Route) -> bool,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let (network, demand) = (session.network, request.carrier.demand);
        let Some(slot) = request.demand(network).slot else {
            return Ok(true);
        };
        let holder = |route: &Route| {
            route
                .iter()
                .find_map(|&id| self.0.get(&(id, slot)).copied())
        };
        if let Some(other) = holder(request.first_route()) {
            let can_reroute = network.scenario.ordering == Ordering::Optimize;
            if can_reroute {
                add_alternatives(network, std::slice::from_mut(request), budget)?;
            }
            request
                .routes
                .retain(|route| holder(route).is_none() && usable(route));
            request.routes.truncate(1);
            if request.routes.is_empty() {
                let reason = format!(
                    "demand {other} holds slot {slot} on a fibre of its route; pin another slot"
                );
                session.block(demand, reason, Proof::when(!can_reroute));
                return Ok(false);
            }
        }
        self.0
            .extend(request.first_route().iter().map(|&id| ((id, slot), demand)));
        Ok(true)
    }
}
