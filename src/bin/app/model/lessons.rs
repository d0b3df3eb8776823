//! A short course. Every number in them comes from the plan on the screen.

use std::collections::BTreeMap;

use gridless::chart::{Constellation, Received, fibers};
use gridless::compare::Variant;
use gridless::plan::{Channel, Explanation};
use gridless::scenario::generate::{chain, tandem};
use gridless::scenario::{Demand, Ordering};
use gridless::{Plan, Scenario};

use super::comparison::comparison;
use super::document::Document;
use super::fragmentation::Stage;
use super::hand::Placement;
use super::number::{count, fixed};
use super::presets::paper_network;
use super::routing_lessons;
use super::solved::Solved;
use super::words::{format_mix, ghz, outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lesson {
    Signal,
    Power,
    Grids,
    Formats,
    Guard,
    Order,
    Continuity,
    FirstFit,
    Fragmentation,
    Protection,
}

/// The fixed part of a lesson.
pub struct Text {
    pub title: &'static str,
    pub idea: &'static str,
    pub task: &'static str,
}

impl Lesson {
    pub const ALL: [Self; 10] = [
        Self::Signal,
        Self::Power,
        Self::Grids,
        Self::Formats,
        Self::Guard,
        Self::Order,
        Self::Continuity,
        Self::FirstFit,
        Self::Fragmentation,
        Self::Protection,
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
            "continuity",
            "first-fit",
            "fragmentation",
            "protection",
        ][self as usize]
    }

    /// The part of the course that it belongs to.
    pub fn part(self) -> &'static str {
        match self {
            Self::Signal | Self::Power => "Signals and noise",
            Self::Grids | Self::Formats | Self::Guard | Self::Order => "Sharing a fibre",
            _ => "Routing and spectrum assignment",
        }
    }

    /// The lesson whose network `scenario` is, edited or not.
    pub fn of(scenario: &Scenario) -> Option<Self> {
        let title = scenario.name.strip_prefix("Lesson: ")?;
        Self::ALL
            .into_iter()
            .find(|lesson| lesson.text().title == title)
    }

    /// The plan that it compares with.
    pub fn rival(self) -> Variant {
        match self {
            Self::Formats => Variant::Reach,
            Self::FirstFit => Variant::FirstFit,
            _ => Variant::Fixed,
        }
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
                task: "Lower the data rate, and see which plan shrinks. Merge the demands to fill the slots. Then \
                       part them, and raise the distance until the fixed grid fails.",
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
            Self::Continuity => Text {
                title: "Continuity and contiguity",
                idea: "A channel needs its slots side by side: that is contiguity. Nodes do not change its frequency, so it \
                       needs the same slots on every fibre of its route: that is continuity. The pale channels are lit, \
                       and cannot move.",
                task: "Widen the new demand until it is refused. Then send it further, and see how much sooner that happens.",
            },
            Self::FirstFit => Text {
                title: "First fit against the optimum",
                idea: "First fit takes the demands in turn, and puts each in the lowest gap that is free on its whole \
                       route. It never looks ahead, so the order of the demands matters.",
                task: "Step through the demands. Then change their order, and let each choose among more routes.",
            },
            Self::Protection => Text {
                title: "Protection",
                idea: "A cut link takes all its channels with it. With 1+1 protection, each demand is also sent on a \
                       route that shares no link with its first. That backup is always lit, so it takes spectrum and a \
                       transceiver of its own. Its block is marked b.",
                task: "Cut each link, and see what is lost. Then protect the demands, cut again, and count the cost.",
            },
            Self::Fragmentation => Text {
                title: "Fragmentation",
                idea: "In a live network channels come and go, and those that are lit cannot move. Each newcomer takes the \
                       lowest gap that fits. On a fixed grid any free slot serves any channel; on a flexible grid the \
                       free spectrum breaks into pieces that a wide one cannot use.",
                task: "Go through the months, and watch the gaps. When the wide demand is refused, add up what is free. \
                       Then make room, and see which channel had to move.",
            },
        }
    }

    /// The lesson shows a plan that its controls make, and not the solver's.
    pub fn is_by_hand(self) -> bool {
        matches!(self, Self::Signal | Self::Power)
    }

    /// The lesson shows where first fit puts its channels, so a proof for the optimiser's plan would mislead.
    pub fn shows_first_fit(self) -> bool {
        matches!(
            self,
            Self::Continuity | Self::FirstFit | Self::Fragmentation
        )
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
            Self::Signal | Self::Power | Self::Continuity | Self::FirstFit => 0.0,
            Self::Protection => 100.0,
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
            Self::Continuity => routing_lessons::continuity(),
            Self::FirstFit => routing_lessons::first_fit(),
            Self::Protection => routing_lessons::protection(),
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

pub fn notice_grids(own: &Solved, rival: &Solved) -> String {
    let (scenario, flexible, baseline) = (&rival.scenario, &own.plan, &rival.plan);
    let fibers = fibers::in_use(scenario, baseline).into_iter();
    let most_channels = fibers
        .map(|fiber| fibers::indices_on(scenario, baseline, fiber).len())
        .max();
    let slots = (baseline.spectrum_ghz / scenario.grid.fixed_spacing_ghz).round() as usize;
    let empty_slots = slots.saturating_sub(most_channels.unwrap_or(slots));
    let meaning = match baseline.worst_margin_db {
        _ if !own.is_conclusive() || !rival.is_conclusive() => String::new(),
        Some(_) if baseline.serves_all() && empty_slots > 0 => format!(
            "In its plan of {}, even the fullest fibre has *{}* left empty.",
            ghz(baseline.spectrum_ghz),
            count(empty_slots, "slot")
        ),
        Some(_) if baseline.serves_all() && rival.variant == Variant::Merged => {
            "Its spare SNR now buys denser formats, and so fewer slots.".to_owned()
        }
        Some(margin_db) if baseline.serves_all() => format!(
            "It has *{} dB* of SNR to spare, which saves slots only if demands can be merged.",
            fixed(margin_db, 1)
        ),
        _ if flexible.serves_all() => {
            "A slot has no room for a wider, more robust format; the flexible grid spreads out."
                .to_owned()
        }
        _ => String::new(),
    };
    format!(
        "The flexible grid: *{}*. {} {meaning}",
        outcome(flexible),
        comparison(own, rival)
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
                (
                    lesson.scenario().validate(),
                    Lesson::named(lesson.name()),
                    Lesson::of(&lesson.scenario())
                ),
                (Ok(()), Some(lesson), Some(lesson))
            );
        }
    }
}
