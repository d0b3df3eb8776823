//! Five short lessons. Every number in them comes from the plan on the screen.

use std::collections::BTreeMap;

use gridless::chart::fibers;
use gridless::plan::{Channel, Explanation};
use gridless::scenario::generate::{chain, tandem};
use gridless::scenario::{Demand, Ordering};
use gridless::{Plan, Scenario};

use super::number::{count, fixed};
use super::presets::paper_network;

use super::words::{comparison, ghz, outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lesson {
    Power,
    Grids,
    Formats,
    Guard,
    Order,
}

/// The fixed part of a lesson.
pub struct Text {
    pub title: &'static str,
    pub idea: &'static str,
    pub task: &'static str,
}

impl Lesson {
    pub const ALL: [Self; 5] = [
        Self::Power,
        Self::Grids,
        Self::Formats,
        Self::Guard,
        Self::Order,
    ];

    /// Its name in links.
    pub fn name(self) -> &'static str {
        ["power", "grids", "formats", "guard", "order"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|lesson| lesson.name() == name)
    }

    pub fn text(self) -> Text {
        match self {
            Self::Power => Text {
                title: "Why more power stops helping",
                idea: "Amplifiers add the same noise whatever you send, so more power means a better SNR, at first. \
                       But the fibre is not quite linear: channels disturb themselves and each other, and that noise \
                       grows with the cube of the power.",
                task: "Turn every channel up, then down. Find the power with the highest SNR, and see what share of \
                       the noise is the amplifiers' there.",
            },
            Self::Grids => Text {
                title: "Fixed against flexible",
                idea: "A fixed grid gives every channel a slot of the same width, whatever it needs. A flexible grid \
                       puts each carrier wherever it fits, and picks its format and power to suit its neighbours.",
                task: "Lower the data rate, and see which of the two plans shrinks. Then put it back, and raise the \
                       distance until the fixed grid fails.",
            },
            Self::Formats => Text {
                title: "Formats and distance",
                idea: "A denser format is narrower but needs a higher SNR, and every span adds noise. A reach table \
                       picks one format for each route length, safe for a full band. The optimiser knows each \
                       channel's real neighbours.",
                task: "Raise the distance a step at a time. Watch the table change a whole group of channels at once, \
                       and the optimiser a few at a time.",
            },
            Self::Guard => Text {
                title: "Guard bands as a resource",
                idea: "Interference falls as channels move apart. So empty spectrum buys SNR, just as a more robust \
                       format does, and the optimiser spends it wherever it is the cheaper of the two.",
                task: "Find the gaps that nobody asked for. Then require a guard band between all channels, and see \
                       how much of it was already paid for.",
            },
            Self::Order => Text {
                title: "Does order matter?",
                idea: "The channels from A to C hold the same frequencies on both links; the short ones fill in \
                       around them. Their order decides who is whose neighbour, and whether the short ones on the two \
                       links can share frequencies.",
                task: "Interleave the long and short channels. Then choose the order in which the two links disagree.",
            },
        }
    }

    pub fn scenario(self) -> Scenario {
        let mut scenario = match self {
            Self::Power => {
                let mut link = chain(2, 12);
                link.demands = vec![Demand::new("A", "B", 200.0); 5];
                link.model.sci = true;
                link.demands
                    .iter_mut()
                    .for_each(|demand| demand.format = Some("PM-8QAM".to_owned()));
                link.ordering = Ordering::Given;
                link.limits.guard_ghz = 5.0;
                link
            }
            Self::Grids => paper_network(),
            Self::Formats => tandem(10, 200.0, 4),
            Self::Guard => tandem(32, 200.0, 4),
            Self::Order => {
                let mut chain = tandem(20, 400.0, 4);
                Arrangement::Grouped.apply(&mut chain);
                chain
            }
        };
        scenario.name = format!("Lesson: {}", self.text().title);
        scenario
    }
}

pub fn notice_power(channel: &Channel, explanation: &Explanation) -> String {
    let peak = explanation
        .curve
        .iter()
        .max_by(|a, b| a.snr_together_db.total_cmp(&b.snr_together_db));
    let peak = peak.map(|peak| {
        format!(
            " The curve is highest near *{} dBm*, at *{} dB*.",
            fixed(peak.power_dbm, 1),
            fixed(peak.snr_together_db, 1)
        )
    });
    format!(
        "At *{} dBm*, channel {} has an SNR of *{} dB*, and *{:.0}%* of its noise comes from the amplifiers.{} \
         At the peak that share is two thirds, in any fibre.",
        fixed(channel.power_dbm, 1),
        channel.demand,
        fixed(channel.snr_db, 1),
        100.0 * explanation.ase_share,
        peak.unwrap_or_default()
    )
}

pub fn notice_grids(scenario: &Scenario, flexible: &Plan, baseline: &Plan) -> String {
    let meaning = match baseline.worst_margin_db {
        Some(margin_db) if baseline.serves_all() => {
            format!(
                "The fixed grid has *{} dB* of SNR to spare, and no way to trade that for spectrum.",
                fixed(margin_db, 1)
            )
        }
        _ if flexible.serves_all() => {
            "A slot has no room for a wider, more robust format; the flexible grid spreads out."
                .to_owned()
        }
        _ => String::new(),
    };
    format!(
        "The flexible grid: *{}*. {} {meaning}",
        outcome(flexible),
        comparison(scenario, flexible, baseline)
    )
}

pub fn notice_formats(flexible: &Plan, baseline: &Plan) -> String {
    let mix = |plan: &Plan| {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        plan.channels
            .iter()
            .for_each(|channel| *counts.entry(&channel.format).or_default() += 1);
        let parts: Vec<String> = counts
            .iter()
            .map(|(format, count)| format!("{count}\u{a0}×\u{a0}{format}"))
            .collect();
        format!(
            "*{}* ({})",
            outcome(plan),
            if parts.is_empty() {
                "no format reaches".to_owned()
            } else {
                parts.join(", ")
            }
        )
    };
    format!(
        "By the table: {}. Optimised: {}.",
        mix(baseline),
        mix(flexible)
    )
}

pub fn notice_guard(scenario: &Scenario, plan: &Plan, fiber: usize) -> String {
    let channels = fibers::channels_on(scenario, plan, fiber);
    let guard_ghz = scenario.limits.guard_ghz;
    let gaps_ghz: Vec<f64> = channels
        .windows(2)
        .map(|pair| (pair[1].low_ghz() - pair[0].high_ghz()).max(0.0))
        .collect();
    let empty_ghz = gaps_ghz.iter().sum::<f64>();
    let required_ghz = guard_ghz * gaps_ghz.len() as f64;
    format!(
        "The plan: *{}*. On this fibre *{}* lies empty between {}. You require *{}* of that; the optimiser chose the \
         other *{}*.",
        outcome(plan),
        ghz(empty_ghz),
        count(channels.len(), "channel"),
        ghz(required_ghz),
        ghz((empty_ghz - required_ghz).max(0.0))
    )
}

pub fn notice_order(plan: &Plan, grouped: &Plan) -> String {
    let excess = 100.0 * (plan.spectrum_ghz / grouped.spectrum_ghz - 1.0);
    let meaning = match excess {
        _ if !plan.serves_all() || !grouped.serves_all() || plan.channels.is_empty() => {
            String::new()
        }
        _ if plan.channels == grouped.channels => "That is the order to beat.".to_owned(),
        ..=6.0 => format!(
            "Grouped, it is *{}*: a change of *{}%*. Carriers and powers make up for most of an order.",
            ghz(grouped.spectrum_ghz),
            fixed(excess, 1)
        ),
        _ => format!(
            "That is *{excess:.0}%* more than the *{}* of the grouped order: each link leaves a hole where the other \
             is busy.",
            ghz(grouped.spectrum_ghz)
        ),
    };
    format!("This order: *{}*. {meaning}", outcome(plan))
}

/// An order for the demands of a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// The long channels, then the short ones.
    Grouped,
    /// One of each in turn.
    Interleaved,
    /// The short channels below the long ones on the first link, and above them on the second.
    Opposed,
}

impl Arrangement {
    pub fn apply(self, scenario: &mut Scenario) {
        let end = |node: Option<&gridless::scenario::Node>| {
            node.map(|node| node.name.clone()).unwrap_or_default()
        };
        let first = end(scenario.nodes.first());
        let last = end(scenario.nodes.last());
        let mut seen = [0; 3];
        let rank = |demand: Demand| {
            let group = if demand.from != first {
                2
            } else {
                usize::from(demand.to != last)
            };
            seen[group] += 1;
            let key = match self {
                Self::Grouped => (group, seen[group]),
                Self::Interleaved => (seen[group], group),
                Self::Opposed => ([1, 0, 2][group], seen[group]),
            };
            (key, demand)
        };
        let ranked: BTreeMap<_, _> = std::mem::take(&mut scenario.demands)
            .into_iter()
            .map(rank)
            .collect();
        scenario.demands = ranked.into_values().collect();
        scenario.ordering = Ordering::Given;
    }

    pub fn applied(self, scenario: &Scenario) -> Scenario {
        let mut arranged = scenario.clone();
        self.apply(&mut arranged);
        arranged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrangements_order_the_same_demands() {
        let order = |arrangement: Arrangement| {
            let demands = arrangement
                .applied(&Arrangement::Opposed.applied(&tandem(1, 100.0, 2)))
                .demands;
            demands
                .iter()
                .map(|demand| format!("{}{}", demand.from, demand.to))
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(order(Arrangement::Grouped), "AC AC AB AB BC BC");
        assert_eq!(order(Arrangement::Interleaved), "AC AB BC AC AB BC");
        assert_eq!(order(Arrangement::Opposed), "AB AB AC AC BC BC");
    }

    #[test]
    fn every_lesson_is_valid_and_found_by_its_name() {
        for lesson in Lesson::ALL {
            assert_eq!(
                (lesson.scenario().validate(), Lesson::named(lesson.name())),
                (Ok(()), Some(lesson))
            );
        }
    }
}
