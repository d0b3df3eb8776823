//! What is there before any planning: lit channels, reserved ranges and the end of the band.

use super::plain::Signal;
use super::{Carrier, FiberId, GridKind, Mode, Network, PerFiber, Range};
use crate::math::max;
use crate::scenario::Demand;
use crate::sort::Sort;

/// A channel that the scenario pins whole. It need not lie on any grid.
#[derive(Clone)]
pub(crate) struct LitChannel {
    pub carrier: Carrier,
    pub signal: Signal,
}

impl LitChannel {
    /// In the order of their demands, each backup after its working channel.
    pub fn all(network: &Network) -> Vec<Self> {
        let mut channels = Vec::new();
        for (index, demand) in network.scenario.demands.iter().enumerate() {
            let working = Carrier::whole(index, demand.gbps);
            channels.extend(Self::new(network, working, demand));
            let backup = demand.backup_as_demand();
            channels
                .extend(backup.and_then(|backup| Self::new(network, working.as_backup(), &backup)));
        }
        channels
    }

    fn new(network: &Network, carrier: Carrier, pins: &Demand) -> Option<Self> {
        let (center_ghz, psd_uw_ghz) = pins.center_ghz.zip(pins.psd_uw_ghz)?;
        let route = network.pinned_route(pins)?;
        let name = pins.format.as_deref()?;
        let format = network
            .format_names
            .iter()
            .position(|known| *known == name)?;
        let mode = Mode::new(network, format, carrier.gbps, &route, GridKind::Gridless);
        let signal = Signal {
            route,
            mode,
            center_ghz,
            psd_uw_ghz,
        };
        Some(Self { carrier, signal })
    }
}

/// The spectrum that new channels cannot hold, as [`GridKind::held`] counts it.
pub(crate) struct Obstacles {
    /// From the bottom up, and apart.
    pub ranges: PerFiber<Vec<Range>>,
    /// The top of the highest lit channel, or 0.
    pub lit_top_ghz: f64,
    /// Infinite unless the band is enforced.
    pub band_top_ghz: f64,
}

impl Obstacles {
    pub fn new(network: &Network, grid: GridKind) -> Self {
        let limits = &network.scenario.limits;
        let mut ranges = network.per_fiber(Vec::new());
        let held = |lit: &LitChannel| grid.held(lit.signal.range(), limits.guard_ghz);
        for lit in &network.lit {
            lit.signal
                .route
                .iter()
                .for_each(|&id| ranges[id].push(held(lit)));
        }
        for id in network.fibers() {
            let own: &mut Vec<Range> = &mut ranges[id];
            let reserved = limits
                .reserved
                .iter()
                .filter(|range| range.is_on(id.link()));
            own.extend(reserved.map(|range| grid.held_by_reserved(range, limits.guard_ghz)));
            own.order_by(|a, b| a.low_ghz.total_cmp(&b.low_ghz));
            own.dedup_by(|later, earlier| {
                let touches = later.low_ghz <= earlier.high_ghz;
                if touches {
                    earlier.high_ghz = earlier.high_ghz.max(later.high_ghz);
                }
                touches
            });
        }
        let band_top_ghz =
            grid.round_down(limits.band_ghz) + grid.unused_guard_ghz(limits.guard_ghz);
        Self {
            ranges,
            lit_top_ghz: max(network.lit.iter().map(|lit| held(lit).high_ghz)).max(0.0),
            band_top_ghz: if limits.enforce_band {
                band_top_ghz
            } else {
                f64::INFINITY
            },
        }
    }

    /// Whether any lies on `route`.
    pub fn touch(&self, route: &[FiberId]) -> bool {
        route.iter().any(|&id| !self.ranges[id].is_empty())
    }

    /// How much of a fibre they take from 0 up to `top_ghz`.
    pub fn taken_ghz(&self, id: FiberId, top_ghz: f64) -> f64 {
        let within =
            |range: &Range| (range.high_ghz.min(top_ghz) - range.low_ghz.max(0.0)).max(0.0);
        self.ranges[id].iter().map(within).sum()
    }

    /// The widest free range of a fibre within the band.
    pub fn widest_gap_ghz(&self, id: FiberId) -> f64 {
        let ranges = &self.ranges[id];
        let lows = std::iter::once(0.0).chain(ranges.iter().map(|range| range.high_ghz));
        let highs = ranges
            .iter()
            .map(|range| range.low_ghz)
            .chain([f64::INFINITY]);
        max(lows
            .zip(highs)
            .map(|(low_ghz, high_ghz)| high_ghz.min(self.band_top_ghz) - low_ghz))
    }

    /// The free range of `route` that `center_ghz` lies in.
    pub fn gap_around(&self, route: &[FiberId], center_ghz: f64) -> Range {
        let mut gap = Range::new(0.0, f64::INFINITY);
        for range in route.iter().flat_map(|&id| &self.ranges[id]) {
            if range.high_ghz <= center_ghz {
                gap.low_ghz = gap.low_ghz.max(range.high_ghz);
            } else {
                gap.high_ghz = gap.high_ghz.min(range.low_ghz);
            }
        }
        gap
    }
}
