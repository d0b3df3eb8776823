//! The lesson on fragmentation: channels come and go on one link, each in the lowest gap that takes it.

use gridless::scenario::generate::chain;
use gridless::scenario::{Demand, Ordering};
use gridless::{Plan, Scenario};

use super::number::count;
use super::service;
use super::words::{ghz, traffic};

const BAND_GHZ: f64 = 300.0;
const FORMAT: &str = "PM-16QAM";
/// Of that format, in bit/s/Hz.
const EFFICIENCY: f64 = 8.0;
const PSD_UW_GHZ: f64 = 12.0;
/// The demand that comes last, and that the solver must place.
const WIDE_GBPS: f64 = 600.0;

/// What happens in one month.
struct Month {
    text: &'static str,
    /// Channels by the order in which they came, from 0.
    leaving: &'static [usize],
    arriving_gbps: &'static [f64],
}

const MONTHS: [Month; 6] = [
    Month {
        text: "five channels come",
        leaving: &[],
        arriving_gbps: &[200.0, 400.0, 200.0, 200.0, 400.0],
    },
    Month {
        text: "four more come",
        leaving: &[],
        arriving_gbps: &[200.0, 200.0, 400.0, 200.0],
    },
    Month {
        text: "three leave",
        leaving: &[2, 4, 6],
        arriving_gbps: &[],
    },
    Month {
        text: "one comes",
        leaving: &[],
        arriving_gbps: &[200.0],
    },
    Month {
        text: "two leave",
        leaving: &[0, 8],
        arriving_gbps: &[],
    },
    Month {
        text: "a wide one asks",
        leaving: &[],
        arriving_gbps: &[],
    },
];

pub const LAST_MONTH: usize = MONTHS.len();

/// The link after so many months, from 1 up. In the last, channels may move to make room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stage {
    pub month: usize,
    pub is_replanned: bool,
}

impl Stage {
    pub const FIRST: Self = Self {
        month: 1,
        is_replanned: false,
    };

    /// The stage whose demands `scenario` has.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        let mut all = (1..=LAST_MONTH).flat_map(|month| {
            [false, true].map(|is_replanned| Self {
                month,
                is_replanned,
            })
        });
        all.find(|stage| stage.scenario().demands == scenario.demands)
    }

    pub fn text(self) -> String {
        format!("{}: {}", self.month, MONTHS[self.month - 1].text)
    }

    pub fn scenario(self) -> Scenario {
        let mut link = chain(2, 4);
        link.formats.retain(|format| format.name == FORMAT);
        (link.limits.band_ghz, link.limits.enforce_band) = (BAND_GHZ, true);
        (link.grid.slot_ghz, link.model.sci) = (12.5, true);
        // By arrival.
        let mut channels: Vec<Stay> = Vec::new();

        for month in &MONTHS[..self.month] {
            month
                .leaving
                .iter()
                .for_each(|&index| channels[index] = None);
            for &gbps in month.arriving_gbps {
                let low_ghz = lowest_gap_ghz(&channels, gbps);
                channels.push(Some((low_ghz, gbps)));
            }
        }
        let lit = |(low_ghz, gbps): (f64, f64)| {
            let mut demand = Demand::new("A", "B", gbps);
            (demand.route, demand.format) = (
                Some(vec!["A".to_owned(), "B".to_owned()]),
                Some(FORMAT.to_owned()),
            );
            (demand.center_ghz, demand.psd_uw_ghz) =
                (Some(low_ghz + width_ghz(gbps) / 2.0), Some(PSD_UW_GHZ));
            demand
        };
        channels.retain(Option::is_some);
        let moved =
            one_to_move(&channels).filter(|_| self.is_replanned && self.month == LAST_MONTH);
        let mut demands: Vec<Demand> = channels.into_iter().flatten().map(lit).collect();
        moved
            .into_iter()
            .for_each(|index| service::release(&mut demands[index]));
        demands.extend((self.month == LAST_MONTH).then(|| Demand::new("A", "B", WIDE_GBPS)));
        link.demands = demands;
        link.ordering = Ordering::Given;
        link
    }
}

/// A channel's bottom edge in GHz and its rate, while it stays.
type Stay = Option<(f64, f64)>;

fn width_ghz(gbps: f64) -> f64 {
    gbps / EFFICIENCY
}

fn lowest_gap_ghz(channels: &[Stay], gbps: f64) -> f64 {
    let held = || {
        channels
            .iter()
            .flatten()
            .map(|&(low_ghz, gbps)| (low_ghz, low_ghz + width_ghz(gbps)))
    };
    let is_free = |low_ghz: &f64| {
        held().all(|(low, high)| high <= *low_ghz || low_ghz + width_ghz(gbps) <= low)
    };
    held()
        .map(|(_, high)| high)
        .chain([0.0])
        .filter(is_free)
        .fold(f64::INFINITY, f64::min)
}

/// The first channel whose move to a lower gap makes room for the wide demand.
fn one_to_move(channels: &[Stay]) -> Option<usize> {
    (0..channels.len()).find(|&index| {
        let mut others = channels.to_vec();
        let own_gbps = others[index].take().map_or(0.0, |(_, gbps)| gbps);
        [own_gbps, WIDE_GBPS].into_iter().all(|gbps| {
            let low_ghz = lowest_gap_ghz(&others, gbps);
            others.push(Some((low_ghz, gbps)));
            low_ghz + width_ghz(gbps) <= BAND_GHZ
        })
    })
}

/// The demands of `scenario` that were lit until room was made.
pub fn moved(scenario: &Scenario) -> Vec<usize> {
    let earlier = scenario
        .demands
        .iter()
        .enumerate()
        .filter(|(_, demand)| demand.gbps != WIDE_GBPS);
    earlier
        .filter(|(_, demand)| !demand.is_lit())
        .map(|(index, _)| index)
        .collect()
}

pub fn notice(scenario: &Scenario, plan: &Plan) -> String {
    let mut edges_ghz: Vec<(f64, f64)> = plan
        .channels
        .iter()
        .map(|channel| (channel.low_ghz(), channel.high_ghz()))
        .collect();
    edges_ghz.sort_by(|a, b| a.0.total_cmp(&b.0));
    let tops = [0.0]
        .into_iter()
        .chain(edges_ghz.iter().map(|edges| edges.1));
    let bottoms = edges_ghz
        .iter()
        .map(|edges| edges.0)
        .chain([scenario.limits.band_ghz]);
    let gaps_ghz: Vec<f64> = bottoms
        .zip(tops)
        .map(|(bottom, top)| bottom - top)
        .filter(|gap_ghz| *gap_ghz > 1e-6)
        .collect();
    let free = match gaps_ghz.iter().copied().reduce(f64::max) {
        None => "The band is *full*.".to_owned(),
        Some(only_ghz) if gaps_ghz.len() == 1 => {
            format!("*{}* is free, in one piece.", ghz(only_ghz))
        }
        Some(largest_ghz) => format!(
            "*{}* is free, in {} of at most *{}*.",
            ghz(gaps_ghz.iter().sum()),
            count(gaps_ghz.len(), "piece"),
            ghz(largest_ghz)
        ),
    };
    let refused = plan
        .blocked
        .first()
        .and_then(|blocked| scenario.demands.get(blocked.demand))
        .zip(scenario.formats.first());
    match refused {
        Some((demand, format)) => {
            format!(
                "{free} The demand of {} needs *{}*, and is *refused*.",
                traffic(demand.gbps),
                ghz(format.bandwidth_ghz(demand.gbps))
            )
        }
        None => {
            let moves = match moved(scenario).len() {
                0 => String::new(),
                1 => " *One channel* had to move: it is outlined, and the pale ones stayed."
                    .to_owned(),
                many => format!(" *{many} channels* were planned anew."),
            };
            format!(
                "All {} are carried.{moves} {free}",
                count(plan.channels.len(), "channel")
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use gridless::{Options, solve};

    use super::*;

    #[test]
    fn the_wide_demand_is_refused_with_enough_free_and_fits_after_replanning() {
        let say = |month, is_replanned| {
            let stage = Stage {
                month,
                is_replanned,
            };
            assert_eq!(Stage::of(&stage.scenario()), Some(stage));
            notice(
                &stage.scenario(),
                &solve(&stage.scenario(), &Options::default()).unwrap(),
            )
        };
        assert_eq!(
            say(2, false),
            "All 9 channels are carried. The band is *full*."
        );
        assert_eq!(
            say(LAST_MONTH, false),
            "*125 GHz* is free, in 4 pieces of at most *50 GHz*. The demand of 600 Gb/s needs *75 GHz*, and is *refused*."
        );
        assert_eq!(
            say(LAST_MONTH, true).split(" *50 GHz* is free").next(),
            Some(
                "All 6 channels are carried. *One channel* had to move: it is outlined, and the pale ones stayed."
            )
        );
    }
}
