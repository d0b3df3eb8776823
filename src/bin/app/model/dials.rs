//! The three sliders. Each scales a whole scenario in proportion, so they work on any network.

use std::collections::HashMap;

use gridless::Scenario;
use gridless::scenario::{Demand, Link, Spans};

use super::number::{count, rounded};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dial {
    /// The spans of the link that has most.
    Distance,
    /// The lowest data rate. Lit demands keep theirs.
    Rate,
    /// The channels of the pair of nodes that has most.
    Channels,
}

impl Dial {
    pub const ALL: [Self; 3] = [Self::Distance, Self::Rate, Self::Channels];

    /// Where the slider stands for `scenario`, unless it has nothing to scale.
    pub fn read(self, scenario: &Scenario) -> Option<f64> {
        match self {
            Self::Distance => scenario
                .links
                .iter()
                .map(|link| link.span_count(&scenario.fiber))
                .max()
                .map(|n| n as f64),
            Self::Rate => scenario
                .demands
                .iter()
                .filter(|demand| !demand.is_lit())
                .map(|demand| demand.gbps)
                .reduce(f64::min),
            Self::Channels => pair_counts(scenario.demands.iter())
                .into_values()
                .max()
                .map(|most| most as f64),
        }
    }

    /// The slider's step, which is also its least value, and its usual end.
    pub fn step_and_end(self) -> (f64, f64) {
        match self {
            Self::Distance => (1.0, 60.0),
            Self::Rate => (10.0, 600.0),
            Self::Channels => (1.0, 12.0),
        }
    }

    /// What the slider has set, in words.
    pub fn describe(self, scenario: &Scenario) -> String {
        let links = scenario.links.iter();
        let fiber = &scenario.fiber;
        match self {
            Self::Rate if self.read(scenario).is_none() && !scenario.demands.is_empty() => {
                "all are lit".to_owned()
            }
            _ if self.read(scenario).is_none() => "none".to_owned(),
            Self::Distance => {
                let lengths = span(links.clone().map(|link| link.total_km(fiber).round()));
                let spans = span(links.map(|link| link.span_count(fiber) as f64));
                spans
                    .parse()
                    .map_or(format!("{lengths} km a link"), |spans| {
                        format!("{}, {lengths} km a link", count(spans, "span"))
                    })
            }
            Self::Rate => format!(
                "{} Gb/s",
                span(
                    scenario
                        .demands
                        .iter()
                        .map(|demand| rounded(demand.gbps, 1))
                )
            ),
            Self::Channels if scenario.limits.max_carriers > 1 || scenario.is_constrained() => {
                count(scenario.demands.len(), "demand")
            }
            Self::Channels => count(scenario.demands.len(), "channel"),
        }
    }

    pub fn set(self, scenario: &mut Scenario, value: f64) {
        let Some(factor) = self
            .read(scenario)
            .map(|now| value / now)
            .filter(|factor| *factor != 1.0)
        else {
            return;
        };
        match self {
            Self::Distance => scenario
                .links
                .iter_mut()
                .for_each(|link| lengthen(link, factor)),
            Self::Rate => scenario
                .demands
                .iter_mut()
                .filter(|demand| !demand.is_lit())
                .for_each(|demand| demand.gbps = rounded(demand.gbps * factor, 2)),
            Self::Channels => scenario.demands = multiplied(&scenario.demands, factor),
        }
    }
}

fn span(values: impl Iterator<Item = f64> + Clone) -> String {
    let low = values.clone().fold(f64::INFINITY, f64::min);
    let high = values.fold(0.0, f64::max);
    if low == high {
        low.to_string()
    } else {
        format!("{low}–{high}")
    }
}

fn scaled(count: usize, factor: f64) -> usize {
    ((count as f64 * factor).round() as usize).max(1)
}

/// Spans keep their length and their own keys; it is their number that changes.
fn lengthen(link: &mut Link, factor: f64) {
    let length_factor = match &mut link.spans {
        Some(Spans::Count(count)) => {
            let before = std::mem::replace(count, scaled(*count as usize, factor) as u32);
            f64::from(*count) / f64::from(before)
        }
        Some(Spans::List(spans)) => {
            *spans = spans
                .iter()
                .copied()
                .cycle()
                .take(scaled(spans.len(), factor))
                .collect();
            link.length_km = None;
            return;
        }
        _ => factor,
    };
    link.length_km = link
        .length_km
        .map(|length_km| rounded(length_km * length_factor, 3).max(1e-3));
}

fn pair(demand: &Demand) -> (&str, &str) {
    (&demand.from, &demand.to)
}

fn pair_counts<'a>(
    demands: impl Iterator<Item = &'a Demand>,
) -> HashMap<(&'a str, &'a str), usize> {
    let mut counts = HashMap::new();
    demands.for_each(|demand| *counts.entry(pair(demand)).or_default() += 1);
    counts
}

/// Each pair loses its last demands, and lit ones only when it has no others. Or it gains copies right
/// after its last, so the order holds.
fn multiplied(demands: &[Demand], factor: f64) -> Vec<Demand> {
    let counts = pair_counts(demands.iter());
    let lit_counts = pair_counts(demands.iter().filter(|demand| demand.is_lit()));
    // For each pair, its demands so far that are not lit, and those that are.
    let mut seen: HashMap<_, [usize; 2]> = HashMap::new();
    let mut result = Vec::new();
    for demand in demands {
        let (had, lit) = (
            counts[&pair(demand)],
            lit_counts.get(&pair(demand)).copied().unwrap_or(0),
        );
        let (wanted, kind) = (scaled(had, factor), usize::from(demand.is_lit()));
        let seen = seen.entry(pair(demand)).or_default();
        seen[kind] += 1;
        let room = [wanted.saturating_sub(lit), wanted][kind];
        result.extend((seen[kind] <= room).then(|| demand.clone()));
        if seen[0] + seen[1] == had {
            let mut copy = demand.clone();
            copy.name = String::new();
            copy.slot = None;
            super::service::release(&mut copy);
            result.extend(std::iter::repeat_n(copy, wanted.saturating_sub(had)));
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use gridless::scenario::{Preset, Span};

    use super::*;

    #[test]
    fn sliders_scale_the_papers_network_in_proportion() {
        let mut scenario = Preset::named("chain-6").unwrap().scenario();
        assert_eq!(
            Dial::ALL.map(|dial| dial.read(&scenario)),
            [Some(6.0), Some(200.0), Some(6.0)]
        );
        Dial::ALL
            .into_iter()
            .zip([20.0, 400.0, 12.0])
            .for_each(|(dial, value)| dial.set(&mut scenario, value));
        assert_eq!(
            Dial::ALL.map(|dial| dial.describe(&scenario)),
            ["20 spans, 2000 km a link", "400–500 Gb/s", "32 channels"]
        );
        Dial::Channels.set(&mut scenario, 1.0);
        assert_eq!(
            scenario.demands.iter().map(pair).collect::<Vec<_>>(),
            [("A", "C"), ("A", "B"), ("B", "C")]
        );
    }

    #[test]
    fn a_longer_link_repeats_its_unequal_spans() {
        let mut scenario = gridless::scenario::generate::chain(3, 1);
        let mut lossy = Span::new(60.0);
        lossy.output_loss_db = 2.0;
        scenario.links[0].spans = Some(Spans::List(vec![Span::new(80.0), lossy]));
        scenario.links[1] = Link::with_length("B", "C", 130.0);
        Dial::Distance.set(&mut scenario, 4.0);
        assert_eq!(
            scenario.links[0].spans,
            Some(Spans::List(vec![
                Span::new(80.0),
                lossy,
                Span::new(80.0),
                lossy
            ]))
        );
        assert_eq!(scenario.links[1].length_km, Some(260.0));
    }
}
