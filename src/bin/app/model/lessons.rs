//! Seven short lessons. Every number in them comes from the plan on the screen.

use std::collections::BTreeMap;

use gridless::chart::{Constellation, Received, fibers};
use gridless::plan::{Channel, Explanation};
use gridless::scenario::generate::{chain, tandem};
use gridless::scenario::{Demand, Ordering};
use gridless::{Plan, Scenario};

use super::document::Document;
use super::fragmentation::Stage;
use super::hand::Placement;
use super::number::{count, fixed};
use super::presets::paper_network;
use super::words::{comparison, format_mix, ghz, outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lesson {
    Signal,
    Power,
    Grids,
    Formats,
    Guard,
    Order,
    Fragmentation,
}

/// The fixed part of a lesson.
pub struct Text {
    pub title: &'static str,
    pub idea: &'static str,
    pub task: &'static str,
}

impl Lesson {
    pub const ALL: [Self; 7] = [
        Self::Signal,
        Self::Power,
        Self::Grids,
        Self::Formats,
        Self::Guard,
        Self::Order,
        Self::Fragmentation,
    ];

    /// Its name in links.
    pub fn name(self) -> &'static str {
        [
            "signal",
            "power",
            "grids",
            "formats",
            "guard",
            "order",
            "fragmentation",
        ][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|lesson| lesson.name() == name)
    }

    pub fn text(self) -> Text {
        match self {
            Self::Signal => Text {
                title: "One channel, one span",
                idea: "A transmitter sends symbols, each a point of a QAM constellation. A span of fibre weakens the \
                       light, and an amplifier restores it and adds noise. Noise blurs each point into a cloud: the \
                       lower the SNR, the more symbols are taken for a neighbour.",
                task: "Lower the power until the clouds touch, and try a format with fewer points. Then put the \
                       power back, and add spans.",
            },
            Self::Power => Text {
                title: "Why more power stops helping",
                idea: "Amplifiers add the same noise whatever you send, so more power means a better SNR, at first. \
                       But the fibre is not quite linear: channels disturb themselves and each other, and that noise \
                       grows with the cube of the power. The GN model says how much there is.",
                task: "Turn every channel up, then down. Find the power with the highest SNR, and see what share of \
                       the noise is the amplifiers' there.",
            },
            Self::Grids => Text {
                title: "Fixed against flexible",
                idea: "A fixed grid gives every channel a slot of the same width, whatever it needs. A flexible grid \
                       puts each carrier wherever it fits, and picks its format and power to suit its neighbours.",
                task: "Lower the data rate, and see which of the two plans shrinks. Then put it back, and raise the \
                       distance until the fixed grid must leave slots empty, and at last fails.",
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
                idea: "The channels from A to C are long: they hold the same frequencies on both links. The short ones fill in \
                       around them. Their order decides who is whose neighbour, and whether the short ones on the two \
                       links can share frequencies.",
                task: "Interleave the long and short channels. Then choose the order in which the two links disagree.",
            },
            Self::Fragmentation => Text {
                title: "Fragmentation",
                idea: "In a live network channels come and go, and those that are lit cannot move. Each newcomer takes the \
           lowest gap that fits. On a fixed grid any free slot serves any channel; on a flexible grid the \
           free spectrum breaks into pieces that a wide one cannot use.",
                task: "Go through the months, and watch the gaps. When the wide demand is refused, add up what is free. \
           Then replan, and count the channels that had to move.",
            },
        }
    }

    /// The lesson shows a plan that its controls make, and not the solver's.
    pub fn is_by_hand(self) -> bool {
        matches!(self, Self::Signal | Self::Power)
    }

    /// The demand whose channel is selected at the start.
    pub fn channel(self) -> Option<usize> {
        match self {
            Self::Signal => Some(0),
            Self::Power => Some(2),
            _ => None,
        }
    }

    /// An end for the frequency axis that leaves room for what the lesson asks one to try.
    pub fn axis_ghz(self) -> f64 {
        match self {
            Self::Signal | Self::Power => 0.0,
            Self::Fragmentation => 303.0,
            Self::Guard => 720.0,
            Self::Formats => 820.0,
            Self::Grids | Self::Order => 1_000.0,
        }
    }

    pub fn document(self) -> Document {
        let mut document = Document::from(self.scenario());
        if self == Self::Signal {
            // PM-16QAM, which is 25 GHz wide, at 0 dBm.
            let channel = Placement {
                demand: 0,
                share: 1.0,
                is_backup: false,
                format: 1,
                center_ghz: 25.0,
                psd_uw_ghz: 20.0,
                links: vec![0],
            };
            document.hand = Some(vec![channel].into());
        }
        document
    }

    pub fn scenario(self) -> Scenario {
        let mut scenario = match self {
            Self::Signal => {
                let mut link = chain(2, 1);
                link.demands = vec![Demand::new("A", "B", 200.0)];
                link.model.sci = true;
                link.formats
                    .retain(|format| Constellation::new(format.efficiency, 0.0).is_some());
                link
            }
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
            Self::Fragmentation => Stage::FIRST.scenario(),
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

pub fn notice_signal(channel: &Channel, explanation: &Explanation, symbols: &[Received]) -> String {
    let wrong = symbols.iter().filter(|symbol| symbol.is_wrong).count();
    let outcome = if channel.fails() {
        "too many for error correction: *the channel fails*"
    } else if wrong == 0 {
        "and *the channel works*"
    } else {
        "which error correction mends: *the channel works*"
    };
    format!(
        "The SNR is *{} dB*, and {} needs {} dB. Of the {} symbols shown, *{wrong}* {} misread, {outcome}.",
        fixed(channel.snr_db, 1),
        channel.format,
        fixed(explanation.needed_snr_db, 1),
        symbols.len(),
        if wrong == 1 { "is" } else { "are" },
    )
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
    let fibers = fibers::in_use(scenario, baseline).into_iter();
    let most_channels = fibers
        .map(|fiber| fibers::indices_on(scenario, baseline, fiber).len())
        .max();
    let slots = (baseline.spectrum_ghz / scenario.grid.fixed_spacing_ghz).round() as usize;
    let empty_slots = slots.saturating_sub(most_channels.unwrap_or(slots));
    let meaning = match baseline.worst_margin_db {
        Some(_) if baseline.serves_all() && empty_slots > 0 => format!(
            "Even its fullest fibre has *{}* left empty.",
            count(empty_slots, "slot")
        ),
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
        let mix = Some(format_mix(plan)).filter(|mix| !mix.is_empty());
        format!(
            "*{}* ({})",
            outcome(plan),
            mix.as_deref().unwrap_or("no format reaches")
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
