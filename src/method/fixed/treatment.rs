//! How the fixed grid carries one demand, and what it tries next when that fails.

use crate::math::{min, min_by};
use crate::method::request::Request;
use crate::method::split::{Split, most_carriers};
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network};

/// Interference from beyond so many empty slots is under a tenth of a full grid's.
const MOST_EMPTY_SLOTS: usize = 31;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Treatment {
    /// Into how many equal carriers it is split. Equal ones can take the most robust modes.
    pub carriers: usize,
    /// The slots left empty around each of them, on both sides together.
    pub empty_slots: usize,
}

/// The modes in which `carrier` fits one slot.
pub(super) fn fitting(network: &Network, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
    let scenario = network.scenario;
    let mut modes = Mode::all(network, carrier, route, GridKind::fixed(scenario));
    modes.retain(|mode| mode.occupied_ghz <= scenario.grid.fixed_spacing_ghz);
    modes
}

/// The least inverse margin of `carrier` alone on `route`; infinite if it fits no slot.
pub(super) fn alone(network: &Network, carrier: Carrier, route: &[FiberId]) -> f64 {
    min(fitting(network, carrier, route)
        .iter()
        .map(|mode| mode.least_inverse_margin(network.max_psd())))
}

/// A demand with a pinned slot stays whole.
pub(super) fn allowed_carriers(network: &Network, request: &Request) -> usize {
    if request.demand(network).slot.is_some() {
        1
    } else {
        most_carriers(network)
    }
}

impl Treatment {
    /// The fewest carriers that work alone on the first route, or else the fewest that fit.
    pub fn first(network: &Network, request: &Request) -> Option<Self> {
        let mut counts = 1..=allowed_carriers(network, request);
        let inverse_margin =
            |count: usize| alone(network, request.carrier.part(count), request.first_route());
        let working = counts.clone().find(|&count| inverse_margin(count) < 1.0);
        let carriers =
            working.or_else(|| counts.find(|&count| inverse_margin(count).is_finite()))?;
        Some(Self {
            carriers,
            empty_slots: 0,
        })
    }

    pub fn split(self, request: &Request) -> Split {
        Split::evenly(request.carrier, self.carriers)
    }

    /// Tries the next remedy for a demand that fails: more carriers in a more robust mode, then the
    /// route that `estimate` finds quietest, then empty slots. Returns false if none is left.
    pub fn escalate(
        &mut self,
        network: &Network,
        request: &mut Request,
        estimate: impl Fn(Carrier, &[FiberId]) -> f64,
    ) -> bool {
        let (whole, is_pinned) = (request.carrier, request.demand(network).slot.is_some());
        let carrier = whole.part(self.carriers);
        let most_robust = |carrier: Carrier| {
            min_by(fitting(network, carrier, request.first_route()), |mode| {
                mode.least_inverse_margin(network.max_psd())
            })
        };
        let present = most_robust(carrier).map(|mode| mode.format);
        let changes_mode =
            |&count: &usize| most_robust(whole.part(count)).map(|mode| mode.format) != present;
        let can_work =
            |count: usize| alone(network, whole.part(count), request.first_route()) < 1.0;
        let mut counts = self.carriers + 1..=allowed_carriers(network, request);
        if let Some(count) = counts.find(|count| changes_mode(count) && can_work(*count)) {
            self.carriers = count;
            return true;
        }

        let quietest = min_by(0..request.routes.len(), |&index| {
            estimate(carrier, &request.routes[index])
        });
        if let Some(index) = quietest.filter(|&index| index > 0 && !is_pinned) {
            request.routes.swap(0, index);
            return true;
        }

        let has_hope = !is_pinned && self.empty_slots < MOST_EMPTY_SLOTS && can_work(self.carriers);
        if has_hope {
            self.empty_slots += 1 + self.empty_slots / 2;
        }
        has_hope
    }
}
