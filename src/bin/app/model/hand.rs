//! A plan made by hand: where each channel lies. What that does to the SNRs is the worker's to say.

use gridless::chart::fibers;
use gridless::plan::Channel;
use gridless::{Plan, Scenario};

use super::edit::walk;
use super::number::rounded;

const LEAST_PSD_UW_GHZ: f64 = 0.01;
const MOST_CENTER_GHZ: f64 = 1e7;

/// The choices for one demand.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    pub demand: usize,
    /// An index into the scenario's formats.
    pub format: usize,
    pub center_ghz: f64,
    pub psd_uw_ghz: f64,
    pub links: Vec<usize>,
}

impl Placement {
    pub fn bandwidth_ghz(&self, scenario: &Scenario) -> f64 {
        let known = scenario
            .formats
            .get(self.format)
            .zip(scenario.demands.get(self.demand));
        known.map_or(0.0, |(format, demand)| format.bandwidth_ghz(demand.gbps))
    }

    /// The spectrum that no neighbour may enter: the channel, its guard band, and the rest of its slots.
    fn held_ghz(&self, scenario: &Scenario) -> f64 {
        let held_ghz = self.bandwidth_ghz(scenario) + scenario.limits.guard_ghz;
        let slot_ghz = scenario.grid.slot_ghz;
        if slot_ghz > 0.0 {
            (held_ghz / slot_ghz - 1e-9).ceil() * slot_ghz
        } else {
            held_ghz
        }
    }

    fn lowest_center_ghz(&self, scenario: &Scenario) -> f64 {
        if scenario.grid.slot_ghz > 0.0 {
            self.held_ghz(scenario) / 2.0
        } else {
            self.bandwidth_ghz(scenario) / 2.0
        }
    }

    /// Moves the channel to the nearest place that the band, the slots and the PSD limit allow.
    pub fn confine(&mut self, scenario: &Scenario) {
        let lowest_ghz = self.lowest_center_ghz(scenario);
        let slot_ghz = scenario.grid.slot_ghz;
        self.center_ghz = self.center_ghz.min(MOST_CENTER_GHZ).max(lowest_ghz);
        if slot_ghz > 0.0 {
            self.center_ghz =
                lowest_ghz + ((self.center_ghz - lowest_ghz) / slot_ghz).round() * slot_ghz;
        }
        self.psd_uw_ghz = self
            .psd_uw_ghz
            .max(LEAST_PSD_UW_GHZ)
            .min(scenario.limits.max_psd_uw_ghz);
    }

    /// Raises the launch power by `db`.
    pub fn amplify(&mut self, db: f64) {
        self.psd_uw_ghz *= 10f64.powf(db / 10.0);
    }

    /// Takes the next denser format, or the next more robust one, whatever the order of the table.
    pub fn step_format(&mut self, scenario: &Scenario, denser: bool) {
        let rank =
            |index: usize| scenario.formats[index].efficiency * if denser { 1.0 } else { -1.0 };
        let beyond = (0..scenario.formats.len()).filter(|&index| rank(index) > rank(self.format));
        self.format = beyond
            .min_by(|&a, &b| rank(a).total_cmp(&rank(b)))
            .unwrap_or(self.format);
    }

    fn channel(&self, scenario: &Scenario) -> Option<Channel> {
        let demand = scenario.demands.get(self.demand)?;
        let mut channel = Channel::default();
        channel.route = walk(&scenario.links, &demand.from, &self.links)
            .filter(|route| route.last() == Some(&demand.to))?;
        channel.format = scenario.formats.get(self.format)?.name.clone();
        channel.demand = self.demand;
        channel.links = self.links.clone();
        channel.center_ghz = self.center_ghz;
        channel.psd_uw_ghz = self.psd_uw_ghz;
        Some(channel)
    }

    fn fibers(&self, scenario: &Scenario) -> Vec<usize> {
        self.channel(scenario)
            .map(|channel| fibers::of_channel(scenario, &channel).collect())
            .unwrap_or_default()
    }
}

/// The choices that `plan` made, as a start.
pub fn from_plan(scenario: &Scenario, plan: &Plan) -> Vec<Placement> {
    let placement = |channel: &Channel| {
        let format = scenario
            .formats
            .iter()
            .position(|format| format.name == channel.format)?;
        let Channel {
            demand,
            center_ghz,
            psd_uw_ghz,
            ..
        } = *channel;
        let mut placement = Placement {
            demand,
            format,
            center_ghz,
            psd_uw_ghz,
            links: channel.links.clone(),
        };
        placement.confine(scenario);
        Some(placement)
    };
    plan.channels.iter().filter_map(placement).collect()
}

/// The channels to evaluate, unless the placements name something that `scenario` lacks.
pub fn channels(scenario: &Scenario, placements: &[Placement]) -> Option<Vec<Channel>> {
    let is_in_order = placements
        .windows(2)
        .all(|pair| pair[0].demand < pair[1].demand);
    placements
        .iter()
        .map(|placement| placement.channel(scenario))
        .collect::<Option<_>>()
        .filter(|_| is_in_order)
}

/// Whether placements made for `before` still mean the same in `after`.
pub fn survives(before: &Scenario, after: &Scenario, placements: &[Placement]) -> bool {
    let sizes = |scenario: &Scenario| {
        (
            scenario.demands.len(),
            scenario.links.len(),
            scenario.formats.len(),
        )
    };
    sizes(before) == sizes(after) && channels(after, placements).is_some()
}

/// The carriers at which `moved` would just touch a channel that it shares a fibre with.
pub fn touching_centers_ghz(
    scenario: &Scenario,
    placements: &[Placement],
    moved: &Placement,
) -> Vec<f64> {
    let own = moved.fibers(scenario);
    let is_neighbour = |other: &&Placement| {
        other.demand != moved.demand
            && other
                .fibers(scenario)
                .iter()
                .any(|fiber| own.contains(fiber))
    };
    let sides = |other: &Placement| {
        let apart_ghz = (other.held_ghz(scenario) + moved.held_ghz(scenario)) / 2.0;
        [other.center_ghz - apart_ghz, other.center_ghz + apart_ghz]
    };
    placements
        .iter()
        .filter(is_neighbour)
        .flat_map(sides)
        .collect()
}

/// The nearest of `stops` within `reach` of `value`, or else `value` to two places.
pub fn snapped(value: f64, stops: &[f64], reach: f64) -> f64 {
    let near = stops
        .iter()
        .copied()
        .filter(|stop| (stop - value).abs() <= reach);
    near.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()))
        .unwrap_or(rounded(value, 2))
}

/// Slides every channel as far down as it goes, in its present order.
pub fn close_gaps(scenario: &Scenario, placements: &mut [Placement]) {
    let mut rising: Vec<&mut Placement> = placements.iter_mut().collect();
    rising.sort_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
    let mut tops_ghz = vec![f64::NEG_INFINITY; 2 * scenario.links.len()];
    for placement in rising {
        let fibers = placement.fibers(scenario);
        let half_ghz = placement.held_ghz(scenario) / 2.0;
        let clear_ghz = fibers.iter().map(|&fiber| tops_ghz[fiber] + half_ghz);
        placement.center_ghz = clear_ghz.fold(placement.lowest_center_ghz(scenario), f64::max);
        fibers
            .iter()
            .for_each(|&fiber| tops_ghz[fiber] = placement.center_ghz + half_ghz);
    }
}

/// As a link holds them: `demand,format,carrier,PSD,link,link…`, with `;` between channels.
pub fn to_text(placements: &[Placement]) -> String {
    let one = |Placement {
                   demand,
                   format,
                   center_ghz,
                   psd_uw_ghz,
                   links,
               }: &Placement| {
        links.iter().fold(
            format!("{demand},{format},{center_ghz},{psd_uw_ghz}"),
            |text, link| format!("{text},{link}"),
        )
    };
    placements.iter().map(one).collect::<Vec<_>>().join(";")
}

/// Undoes [`to_text`], if the result is a plan for `scenario`.
pub fn from_text(scenario: &Scenario, text: &str) -> Option<Vec<Placement>> {
    let one = |text: &str| {
        let mut parts = text.split(',');
        let demand = parts.next()?.parse().ok()?;
        let format = parts.next()?.parse().ok()?;
        let mut number = |least, most| {
            parts
                .next()?
                .parse()
                .ok()
                .filter(|value| (least..=most).contains(value))
        };
        let center_ghz = number(0.0, MOST_CENTER_GHZ)?;
        let psd_uw_ghz = number(1e-6, 1e6)?;
        let links = parts
            .take(scenario.nodes.len())
            .map(|link| link.parse().ok())
            .collect::<Option<_>>()?;
        Some(Placement {
            demand,
            format,
            center_ghz,
            psd_uw_ghz,
            links,
        })
    };
    let placements: Vec<_> = text
        .split_terminator(';')
        .take(scenario.demands.len() + 1)
        .map(one)
        .collect::<Option<_>>()?;
    channels(scenario, &placements).map(|_| placements)
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    /// A–C in PM-QPSK (50 GHz wide) under A–B and B–C in PM-16QAM (25 GHz).
    fn loose() -> Vec<Placement> {
        from_text(
            &tandem(6, 200.0, 1),
            "0,1,100,10,0,1;1,3,200,10,0;2,3,300,10,1",
        )
        .unwrap()
    }

    #[test]
    fn closing_gaps_respects_guard_bands_and_slots() {
        for (guard_ghz, slot_ghz, expected) in [
            (0.0, 0.0, [25.0, 62.5, 62.5]),
            (5.0, 0.0, [25.0, 67.5, 67.5]),
            (5.0, 12.5, [31.25, 81.25, 81.25]),
        ] {
            let mut scenario = tandem(6, 200.0, 1);
            let mut placements = loose();
            scenario.limits.guard_ghz = guard_ghz;
            scenario.grid.slot_ghz = slot_ghz;
            close_gaps(&scenario, &mut placements);
            assert_eq!(
                placements
                    .iter()
                    .map(|placement| placement.center_ghz)
                    .collect::<Vec<_>>(),
                expected
            );
        }
    }

    #[test]
    fn a_dragged_channel_snaps_only_to_those_on_its_fibres() {
        let scenario = tandem(6, 200.0, 1);
        let placements = loose();
        let stops = touching_centers_ghz(&scenario, &placements, &placements[1]);
        assert_eq!(stops, [62.5, 137.5]);
        assert_eq!(
            [snapped(139.0, &stops, 2.0), snapped(140.004, &stops, 2.0)],
            [137.5, 140.0]
        );
    }

    #[test]
    fn text_round_trips_and_refuses_another_networks_plan() {
        let scenario = tandem(6, 200.0, 1);
        assert_eq!(from_text(&scenario, &to_text(&loose())), Some(loose()));
        for text in [
            "3,0,25,10,0",
            "0,6,25,10,0,1",
            "0,0,25,10,0",
            "1,0,NaN,10,0",
            "1,0,25,0,0",
            "1,0,9,9,0;1,0,9,9,0",
        ] {
            assert_eq!(from_text(&scenario, text), None, "{text}");
        }
    }
}
