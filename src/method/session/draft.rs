//! A method's decisions as a plan, before it is measured.

use super::{Assignment, Session};
use crate::physics::plain::Signal;
use crate::physics::{Carrier, Lightpath, Mode};
use crate::plan::{Blocked, Plan, unmeasured};
use crate::sort::Sort;

impl Session<'_> {
    /// The channels in the scenario's order, with the lit ones, not yet measured.
    pub(super) fn draft(
        &self,
        lightpaths: &[Lightpath],
        assignments: &[Assignment],
    ) -> (Plan, Vec<Signal>) {
        let network = self.network;
        let signal = |(Lightpath { carrier, route }, assignment): (&Lightpath, &Assignment)| {
            let signal = Signal {
                route: route.clone(),
                // The verifier takes nothing from the method but its decisions.
                mode: Mode::new(
                    network,
                    assignment.mode.format,
                    carrier.gbps,
                    route,
                    self.grid,
                ),
                center_ghz: assignment.center_ghz,
                psd_uw_ghz: assignment.psd_uw_ghz,
            };
            (*carrier, signal)
        };
        let lit = network
            .lit
            .iter()
            .map(|lit| (lit.carrier, lit.signal.clone()));
        let mut signals: Vec<(Carrier, Signal)> = lightpaths
            .iter()
            .zip(assignments)
            .map(signal)
            .chain(lit)
            .collect();
        signals.order_by_key(|(carrier, _)| (carrier.demand, carrier.is_backup));
        let plan = Plan {
            channels: signals
                .iter()
                .map(|(carrier, signal)| unmeasured(network, *carrier, signal))
                .collect(),
            blocked: self.blocked(|demand| {
                signals
                    .binary_search_by_key(&demand, |(carrier, _)| carrier.demand)
                    .is_ok()
            }),
            ..Plan::empty(self.options.method)
        };
        (
            plan,
            signals.into_iter().map(|(_, signal)| signal).collect(),
        )
    }

    /// Under constraints a plan may leave out any demand, and otherwise only those that were blocked.
    fn blocked(&self, is_carried: impl Fn(usize) -> bool) -> Vec<Blocked> {
        let (scenario, known) = (self.network.scenario, &self.state.borrow().blocked);
        if !scenario.is_constrained() {
            return known.clone();
        }
        let entry = |demand: usize| match known
            .binary_search_by_key(&demand, |blocked| blocked.demand)
        {
            Ok(index) => known[index].clone(),
            Err(_) => Blocked {
                demand,
                reason: "the search has found no place for it with enough room and SNR".to_owned(),
            },
        };
        (0..scenario.demands.len())
            .filter(|&demand| !is_carried(demand))
            .map(entry)
            .collect()
    }
}
