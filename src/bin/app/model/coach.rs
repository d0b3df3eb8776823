//! What the page says of a plan made by hand. Text between asterisks is shown in bold.

use gridless::chart::fibers::{self, FiberId};
use gridless::hand::{Remedy, remedy};
use gridless::plan::{Channel, Explanation, Fault, FaultKind};
use gridless::scenario::Exercise;
use gridless::{Plan, Scenario, Status};

use super::number::{count, fixed, rounded};
use super::words::{ghz, sentence};

/// The demands that break a rule other than the SNR's, which each channel tells for itself.
pub fn faulty_demands(faults: &[Fault]) -> Vec<usize> {
    let others = faults.iter().filter(|fault| fault.kind != FaultKind::Snr);
    others
        .flat_map(|fault| fault.demands.iter().copied())
        .collect()
}

pub fn own_plan(plan: &Plan, faults: &[Fault]) -> String {
    let faulty = faulty_demands(faults);
    let failing = plan
        .channels
        .iter()
        .filter(|channel| channel.fails() || faulty.contains(&channel.demand));
    let state = match failing.count() {
        0 if faults.is_empty() && plan.blocked.is_empty() => "and works".to_owned(),
        0 if faults.is_empty() => {
            format!("but *leaves out {}*", count(plan.blocked.len(), "demand"))
        }
        0 => "but *breaks a rule*".to_owned(),
        1 => "but *1 channel fails*".to_owned(),
        many => format!("but *{many} channels fail*"),
    };
    format!("Your plan takes *{}*, {state}.", ghz(plan.spectrum_ghz))
}

/// How the plan compares with the solver's, if it works.
pub fn against_solver(own: &Plan, solver: &Plan) -> String {
    let is_comparable = own.status == Status::Feasible
        && !own.channels.is_empty()
        && own.blocked.len() == solver.blocked.len();
    match own.spectrum_ghz - solver.spectrum_ghz {
        _ if !is_comparable => String::new(),
        behind_ghz @ 0.05.. => format!("You have {} to find.", ghz(behind_ghz)),
        -0.05.. => "It is a draw.".to_owned(),
        ahead_ghz => format!("*You win, by {}.*", ghz(-ahead_ghz)),
    }
}

/// How the plan stands to the exercise's target, if it has one.
pub fn against_target(own: &Plan, exercise: &Exercise) -> Option<String> {
    let target_ghz = exercise.target_ghz?;
    Some(match exercise.is_met_by(own.spectrum_ghz)? {
        _ if !own.serves_all() => format!("The target is a working plan in {target_ghz} GHz."),
        true => format!("*That meets the target* of {target_ghz} GHz."),
        false => {
            let excess_ghz = rounded(own.spectrum_ghz - target_ghz, 2).max(0.01);
            format!("That is {excess_ghz} GHz over the target of {target_ghz} GHz.")
        }
    })
}

/// A word for the plan, and the reason for it.
pub fn verdict(plan: &Plan, faults: &[Fault]) -> (&'static str, String) {
    match faults.first() {
        Some(first) => ("Fails", fault(first)),
        None if !plan.blocked.is_empty() => (
            "Incomplete",
            "Its channels work, but the solver found no place for some demands, so they have none to move.".to_owned(),
        ),
        None => (
            "Works",
            "Every channel has the SNR that it needs, and none overlap.".to_owned(),
        ),
    }
}

pub fn fault(fault: &Fault) -> String {
    let message = &fault.message;
    sentence(&match fault.demands[..] {
        [channel] => format!("channel {channel}: {message}"),
        [first, second] if first != second => format!("channels {first} and {second}: {message}"),
        _ => fault.to_string(),
    })
}

/// What to do about one channel.
pub fn advice(
    scenario: &Scenario,
    channel: &Channel,
    explanation: &Explanation,
    faults: &[Fault],
) -> String {
    let breaks = |kind| {
        faults
            .iter()
            .any(|fault| fault.kind == kind && fault.demands.contains(&channel.demand))
    };
    if breaks(FaultKind::Mode) {
        return "It needs *another format*: this mode cannot take its rate or its route."
            .to_owned();
    }
    if breaks(FaultKind::Overlap) {
        return "It needs *more room*: it is too close to a neighbour, which no power can mend."
            .to_owned();
    }
    match remedy(scenario, channel, explanation) {
        None => format!(
            "It has *{} dB* of SNR to spare.",
            fixed(channel.margin_db, 2)
        ),
        Some(Remedy::Power { db }) if db > 0.0 => {
            format!(
                "It needs *more power*: {} dB more would do, though any neighbours will feel it.",
                rounded(db, 2)
            )
        }
        Some(Remedy::Power { db }) => format!(
            "It needs *less power*, as it disturbs itself: {} dB less would do.",
            rounded(-db, 2)
        ),
        Some(Remedy::MuchPower { more }) => format!(
            "It needs *much {} power*.",
            if more { "more" } else { "less" }
        ),
        Some(Remedy::Room) => {
            let worst = explanation
                .interferers
                .first()
                .map(|worst| format!(", channel {} the most", worst.demand));
            format!(
                "It needs *more room* or weaker neighbours: they make {:.0}% of its noise{}.",
                100.0 * explanation.xci_share,
                worst.unwrap_or_default()
            )
        }
        Some(Remedy::Format) => {
            "It needs *a more robust format*: no power or room would do.".to_owned()
        }
    }
}

/// Something that matters on a fibre other than the one that is showing.
#[derive(Clone, Debug, PartialEq)]
pub struct Cue {
    pub text: &'static str,
    pub fiber: FiberId,
}

pub fn cue(scenario: &Scenario, plan: &Plan, faulty: &[usize], shown: FiberId) -> Option<Cue> {
    let is_shown =
        |channel: &Channel| fibers::of_channel(scenario, channel).any(|fiber| fiber == shown);
    let elsewhere = |text, matters: &dyn Fn(&Channel) -> bool| {
        let mut channels = plan.channels.iter().filter(|channel| matters(channel));
        let first = channels.next().filter(|first| !is_shown(first))?;
        let fiber = fibers::of_channel(scenario, first).next()?;
        (!channels.any(is_shown)).then_some(Cue { text, fiber })
    };
    let top_ghz = plan
        .channels
        .iter()
        .map(Channel::high_ghz)
        .fold(0.0, f64::max);
    elsewhere("A channel fails on another fibre:", &|channel| {
        channel.fails() || faulty.contains(&channel.demand)
    })
    .or_else(|| {
        elsewhere("Another fibre sets the width:", &|channel| {
            channel.high_ghz() > top_ghz - 0.05
        })
    })
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;

    use super::super::hand::{channels, from_text};
    use super::*;

    #[test]
    fn a_fibre_out_of_sight_is_named_when_it_sets_the_width() {
        let scenario = tandem(6, 200.0, 1);
        let placements = from_text(&scenario, "0,1,25,10,0,1;1,3,100,10,0;2,3,300,10,1").unwrap();
        let mut plan = Plan::default();
        plan.channels = channels(&scenario, &placements).unwrap();
        // Fibre 0 is A → B, and fibre 2 is B → C.
        let named =
            |faulty: &[usize], shown| cue(&scenario, &plan, faulty, shown).map(|cue| cue.fiber);
        assert_eq!(
            [
                named(&[], 0),
                named(&[], 2),
                named(&[1], 2),
                named(&[0, 1], 2)
            ],
            [Some(2), None, Some(0), None]
        );
    }
}
