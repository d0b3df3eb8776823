//! What the page says of a plan made by hand. Text between asterisks is shown in bold.

use gridless::chart::fibers::{self, FiberId};
use gridless::hand::{Remedy, remedy};
use gridless::plan::{Channel, Explanation, Fault, FaultKind, Stop};
use gridless::scenario::Exercise;
use gridless::{Plan, Scenario, Status};

use super::keys::in_page_words;
use super::number::{count, fixed, rounded};
use super::words::{excess_ghz, ghz, sentence};

/// The demands that break a rule other than the SNR's, which each channel tells for itself.
pub fn faulty_demands(faults: &[Fault]) -> Vec<usize> {
    let others = faults.iter().filter(|fault| fault.kind != FaultKind::Snr);
    others
        .flat_map(|fault| fault.demands.iter().copied())
        .collect()
}

pub fn failing_count(plan: &Plan, faults: &[Fault]) -> usize {
    let faulty = faulty_demands(faults);
    let fails = |channel: &&Channel| channel.fails() || faulty.contains(&channel.demand);
    plan.channels.iter().filter(fails).count()
}

/// What is wrong with the `plan` of the lit channels alone.
pub fn lit_faults(plan: &Plan, faults: &[Fault]) -> String {
    let all = count(plan.channels.len(), "lit channel");
    match failing_count(plan, faults) {
        0 => "The lit channels break a rule.".to_owned(),
        1 => format!("1 of {all} fails."),
        many => format!("{many} of {all} fail."),
    }
}

pub fn own_plan(plan: &Plan, faults: &[Fault]) -> String {
    if plan.channels.is_empty() {
        return "Your spectrum is *empty*. Place the demands one by one.".to_owned();
    }
    let state = match failing_count(plan, faults) {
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
        && solver.stop != Stop::Request
        && !own.channels.is_empty()
        && own.blocked.len() == solver.blocked.len();
    match excess_ghz(own, solver) {
        _ if !is_comparable => String::new(),
        behind_ghz @ 0.05.. => format!("You have {} to find.", ghz(behind_ghz)),
        -0.05.. => "It is a draw.".to_owned(),
        ahead_ghz => format!("*You win, by {}.*", ghz(-ahead_ghz)),
    }
}

/// How the plan stands to the exercise's targets, if it has any.
pub fn against_target(own: &Plan, exercise: &Exercise) -> Option<String> {
    let targets = exercise.targets()?;
    let may_pass = own.status == Status::Feasible
        && (own.blocked.is_empty() || exercise.target_gbps.is_some());
    if !may_pass || own.channels.is_empty() {
        return Some(format!("The target is a working plan with {targets}."));
    }
    let apart = |a: f64, b: Option<f64>| rounded((a - b.unwrap_or(0.0)).abs(), 2).max(0.01);
    let extra = own
        .transceiver_count
        .saturating_sub(exercise.target_transceivers.unwrap_or(0));
    let misses = [
        format!("{} GHz over", apart(own.spectrum_ghz, exercise.target_ghz)),
        format!(
            "{} Gb/s under",
            apart(own.carried_gbps.unwrap_or(0.0), exercise.target_gbps)
        ),
        format!("{} over", count(extra, "transceiver")),
    ];
    let missed = misses
        .into_iter()
        .zip(exercise.targets_met_by(own))
        .filter(|(_, is_met)| *is_met == Some(false));
    Some(
        match missed
            .map(|(miss, _)| miss)
            .reduce(|a, b| format!("{a} and {b}"))
        {
            Some(misses) => format!("That is {misses} the target of {targets}."),
            None => format!("*That meets the target* of {targets}."),
        },
    )
}

/// What a lecturer should know of the targets, given the `solver`'s plan and the one that students `start` with.
pub fn doubt_about(
    exercise: &Exercise,
    scenario: &Scenario,
    solver: &Plan,
    start: Option<&Plan>,
) -> Option<String> {
    let needs_all = exercise
        .target_gbps
        .is_none_or(|gbps| gbps >= solver.offered_gbps);
    let floor_ghz = solver.any_routing_floor_ghz.filter(|_| needs_all);
    let most_gbps = solver.carried_ceiling_gbps.unwrap_or(solver.offered_gbps);
    let lightpaths = scenario
        .demands
        .iter()
        .map(|it| 1 + usize::from(it.protection.is_some()))
        .sum();
    let passes = |plan: &Plan| {
        let is_valid = plan.failing_channels == 0 && plan.status != Status::Unknown;
        is_valid && exercise.is_met_by(plan).unwrap_or(plan.blocked.is_empty())
    };
    // Each bound is rounded outwards, so that it never claims more than was proved.
    let impossible = match (
        exercise.target_ghz.zip(floor_ghz),
        exercise.target_gbps,
        exercise.target_transceivers,
    ) {
        (Some((target, floor)), ..) if target < floor - 1e-6 => format!(
            "none is narrower than {}",
            ghz((10.0 * floor + 1e-6).floor() / 10.0)
        ),
        (_, Some(target), _) if target > most_gbps + 1e-6 => {
            format!("none carries over {} Gb/s", most_gbps.ceil())
        }
        (.., Some(target)) if needs_all && target < lightpaths => {
            format!("each needs at least {}", count(lightpaths, "transceiver"))
        }
        _ if exercise.targets().is_some() && start.is_some_and(passes) => {
            return Some("The plan that students start with meets the target already.".to_owned());
        }
        _ => {
            return (!passes(solver)).then(|| {
                "The solver's own plan would not pass, so this exercise may have no solution."
                    .to_owned()
            });
        }
    };
    Some(format!("No plan can meet this target: {impossible}."))
}

/// A word for the plan, and the reason for it.
pub fn verdict(plan: &Plan, faults: &[Fault]) -> (&'static str, String) {
    match faults.first() {
        Some(first) => ("Fails", fault(first)),
        None if !plan.blocked.is_empty() => (
            "Incomplete",
            format!(
                "{} {} no channel yet.",
                count(plan.blocked.len(), "demand"),
                if plan.blocked.len() == 1 {
                    "has"
                } else {
                    "have"
                }
            ),
        ),
        None => (
            "Works",
            "Every channel has the SNR that it needs, and none overlap.".to_owned(),
        ),
    }
}

pub fn fault(fault: &Fault) -> String {
    let message = in_page_words(&fault.message);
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

    #[test]
    fn a_target_is_doubted_when_it_is_out_of_reach_or_already_met() {
        // Two channels of two slots each.
        let link = super::super::routing_lessons::slotted("AB 1", "AB 2, AB 2");
        let [solver, start] = [gridless::Method::Flexible, gridless::Method::Fixed]
            .map(|it| gridless::solve(&link, &gridless::Options::new(it)).unwrap());
        let doubt = |ghz, gbps, transceivers| {
            let mut exercise = Exercise::default();
            (
                exercise.target_ghz,
                exercise.target_gbps,
                exercise.target_transceivers,
            ) = (ghz, gbps, transceivers);
            doubt_about(&exercise, &link, &solver, Some(&start)).unwrap_or_default()
        };
        assert_eq!(
            [doubt(Some(50.0), None, None), doubt(None, None, None)],
            ["", ""]
        );
        assert!(doubt(Some(49.0), None, None).ends_with("none is narrower than 50 GHz."));
        assert!(doubt(Some(100.0), None, None).contains("already"));
        assert!(doubt(None, Some(401.0), None).ends_with("none carries over 400 Gb/s."));
        assert!(doubt(None, None, Some(1)).ends_with("at least 2 transceivers."));
        assert!(!doubt(Some(25.0), Some(200.0), Some(1)).starts_with("No plan"));
    }
}
