//! How a baseline fares beside the flexible plan, for the headline. Text between asterisks is shown in bold.

use gridless::chart::fibers;
use gridless::compare::{Saving, Variant, needed_ghz};
use gridless::scenario::Demand;
use gridless::{Method, Plan, Status};

use super::solved::Solved;
use super::words::{ghz, is_unreally_narrow, load, lost, shortfall_db, traffic};

/// A smaller share of the width is no saving.
const LEAST_SAVING: f64 = 0.005;
/// Slots of which a smaller share is wasted count as full.
const LEAST_WASTE: f64 = 0.02;

/// Both are for one problem. It says nothing unless both searches ran to their end.
pub fn comparison(own: &Solved, baseline: &Solved) -> String {
    let (flexible, rival) = (&*own.plan, &*baseline.plan);
    let is_all_lit = own.scenario.demands.iter().all(Demand::is_lit);
    if !own.is_conclusive()
        || !baseline.is_conclusive()
        || flexible.channels.is_empty()
        || is_all_lit
    {
        return String::new();
    }
    let (subject, width) = (subject(baseline), ghz(rival.spectrum_ghz));
    let finding = match (shortfall_db(rival), Saving::new(flexible, rival)) {
        (Some(shortfall), _) => {
            let scope = if rival.status == Status::Infeasible {
                ""
            } else {
                " in the best plan found"
            };
            format!(
                "{subject} *fails by {shortfall}*{scope}, and loses {}.",
                lost(&baseline.scenario, rival)
            )
        }
        (None, None) if rival.channels.iter().all(|channel| channel.lit) => {
            format!("{subject} carries *none* of them{}.", why_none(rival))
        }
        (None, None) if own.scenario.limits.enforce_band => {
            traffic_comparison(&subject, flexible, rival)
        }
        (None, None) => format!("{subject} carries *{}* in {width}.", load(rival)),
        _ if rival.is_topped_by_lit() => format!("{subject} stays below the highest lit channel."),
        _ if rival.method == Method::Fixed && is_unreally_narrow(flexible) => {
            format!("{subject} needs *{width}*, in slots that are nearly empty.")
        }
        (None, Some(saving)) => {
            width_comparison(&subject, flexible, baseline, saving) + &transceivers(flexible, rival)
        }
    };
    let if_split = rival
        .if_split
        .map(|split| match baseline.scenario.limits.max_carriers {
            1 => format!(
                " With split demands it works in *{}*.",
                ghz(split.spectrum_ghz)
            ),
            _ => format!(
                " With {} carriers for each demand it works in *{}*.",
                split.max_carriers,
                ghz(split.spectrum_ghz)
            ),
        });
    finding + &if_split.unwrap_or_default()
}

fn subject(baseline: &Solved) -> String {
    let fixed = format!(
        "fixed {} GHz grid",
        baseline.scenario.grid.fixed_spacing_ghz
    );
    let subject = match baseline.variant {
        Variant::Fixed | Variant::Spacing(_) => format!("A {fixed}"),
        Variant::Merged => format!("With demands merged, a {fixed}"),
        Variant::Reach => "Planning by a reach table".to_owned(),
        Variant::FirstFit => "First fit with a reach table".to_owned(),
        Variant::CommonPsd | Variant::Flexible => "Planning with one PSD".to_owned(),
    };
    let has_lit = baseline.scenario.demands.iter().any(Demand::is_lit);
    subject + if has_lit { " for the new demands" } else { "" }
}

/// The kind of reason that the first blocked demand has. The reasons themselves hold the user's names.
fn why_none(plan: &Plan) -> &'static str {
    match plan.blocked.first().map(|blocked| blocked.reason.as_str()) {
        Some(reason) if reason.contains("a slot has") => ": they are too wide for its slots",
        Some(reason) if reason.contains("beyond the reach") => {
            ": they are beyond the reach of every format"
        }
        Some(reason) if reason.contains("SNR of the lit") => {
            ": the lit channels have no SNR to spare"
        }
        Some(reason) if reason.starts_with("no room") => ": it has no room",
        Some(reason) if reason.starts_with("no SNR") => ": they would lack SNR",
        _ => "; its plan in detail has the reasons",
    }
}

fn width_comparison(subject: &str, flexible: &Plan, baseline: &Solved, saving: Saving) -> String {
    let (width, found) = (ghz(baseline.plan.spectrum_ghz), 100.0 * saving.found);
    let is_fixed = baseline.plan.method == Method::Fixed;
    let proved = saving.at_least.unwrap_or(0.0);
    match saving.found {
        ..LEAST_SAVING => {
            let amount = if saving.found > -LEAST_SAVING {
                "the same"
            } else {
                "less"
            };
            format!(
                "{subject} takes {amount}, *{width}*: {}.",
                why_no_gain(flexible, baseline)
            )
        }
        _ if baseline.plan.method == Method::Reach => {
            format!("{subject} takes *{width}*, so the optimiser saves *{found:.0}%*.")
        }
        _ if !is_fixed => {
            format!("{subject} takes *{width}*, so a PSD for each channel saves *{found:.0}%*.")
        }
        _ if proved >= saving.found - 1e-6 => {
            format!("{subject} needs *{width}*, so flexibility saves *{found:.0}%*.")
        }
        // Rounded down, so that it never claims more than was proved.
        _ if proved >= 0.01 => format!(
            "{subject} takes *{width}* in the best plan found, and flexibility saves *at least {}%*.",
            (100.0 * proved + 1e-6).floor()
        ),
        _ => format!("{subject} takes *{width}* in the best plan found, but no saving is proved."),
    }
}

fn why_no_gain(flexible: &Plan, baseline: &Solved) -> &'static str {
    let Solved { scenario, plan, .. } = baseline;
    let is_narrowest = flexible.overall_gap.is_some_and(|gap| gap < LEAST_SAVING);
    if plan.method != Method::Fixed {
        return if is_narrowest {
            "no plan is narrower"
        } else {
            "the search found nothing narrower"
        };
    } else if baseline.variant == Variant::Merged {
        return "merging fills its slots";
    }
    let (needed, slot_ghz) = (needed_ghz(plan, flexible), scenario.grid.fixed_spacing_ghz);
    let mut needed_loads_ghz = vec![0.0; 2 * scenario.links.len()];
    for (channel, needed_ghz) in plan.channels.iter().zip(needed) {
        let needed_ghz = needed_ghz.unwrap_or(slot_ghz).min(slot_ghz);
        fibers::of_channel(scenario, channel)
            .for_each(|fiber| needed_loads_ghz[fiber] += needed_ghz);
    }
    if needed_loads_ghz
        .iter()
        .any(|&ghz| ghz >= (1.0 - LEAST_WASTE) * plan.spectrum_ghz)
    {
        "on its fullest fibre, the channels need their whole slots"
    } else if is_narrowest {
        "the channels need the rest of their slots as distance from each other, or it lies on other fibres"
    } else {
        "the search found no way to use the room in its slots"
    }
}

fn transceivers(flexible: &Plan, rival: &Plan) -> String {
    match [flexible, rival].map(|plan| plan.transceiver_count) {
        [own, other] if own == other => String::new(),
        [own, other] => format!(" The flexible plan has *{own} transceivers* in place of {other}."),
    }
}

fn traffic_comparison(subject: &str, flexible: &Plan, baseline: &Plan) -> String {
    let [own_gbps, rival_gbps] = [flexible, baseline].map(|plan| plan.carried_gbps.unwrap_or(0.0));
    let (rival, gain) = (traffic(rival_gbps), 100.0 * (own_gbps / rival_gbps - 1.0));
    let ceiling_gbps = baseline.carried_ceiling_gbps.unwrap_or(f64::INFINITY);
    let proved = (100.0 * (own_gbps / ceiling_gbps - 1.0) + 1e-6).floor();
    match gain {
        ..-0.5 => format!("{subject} carries more, *{rival}*."),
        ..0.5 => format!("{subject} carries about the same, *{rival}*."),
        _ if baseline.method != Method::Fixed => {
            format!("{subject} carries *{rival}*, and this plan *{gain:.0}% more*.")
        }
        _ if ceiling_gbps <= rival_gbps * (1.0 + 1e-9) => {
            format!("{subject} carries *{rival}*, so flexibility carries *{gain:.0}% more*.")
        }
        _ if proved >= 1.0 => {
            format!(
                "{subject} carries *{rival}* in the best plan found, and flexibility *at least {proved}% more*."
            )
        }
        _ => format!("{subject} carries *{rival}* in the best plan found, but no gain is proved."),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use gridless::plan::Stop;
    use gridless::scenario::generate::tandem;
    use gridless::scenario::{Catalogue, Transceivers};
    use gridless::{Options, Scenario, solve};

    use super::super::search::Search;
    use super::super::solved::Ask;
    use super::super::words::tests::plan;
    use super::*;

    fn ask(scenario: &Scenario, variant: Variant) -> Ask {
        Ask {
            problem: Arc::new(scenario.clone()),
            variant,
            search: Search::default(),
        }
    }

    fn said(flexible: &Plan, rival: &Plan) -> String {
        let solved = |plan: &Plan| {
            Solved::new(
                &ask(&tandem(6, 200.0, 1), plan.method.into()),
                Arc::new(plan.clone()),
            )
        };
        comparison(&solved(flexible), &solved(rival))
    }

    fn said_of(scenario: &Scenario, variant: Variant) -> String {
        let solved = |variant: Variant| {
            let ask = ask(scenario, variant);
            Solved::new(
                &ask,
                Arc::new(solve(&ask.scenario(), &Options::new(variant.method())).unwrap()),
            )
        };
        comparison(&solved(Variant::Flexible), &solved(variant))
    }

    fn flexible() -> Plan {
        plan(Method::Flexible, Status::Optimal, 300.0, 0.0, 3)
    }

    fn fixed(floor_ghz: f64) -> Plan {
        let mut fixed = plan(Method::Fixed, Status::Optimal, 400.0, 1.0, 3);
        fixed.any_routing_floor_ghz = Some(floor_ghz);
        fixed
    }

    #[test]
    fn only_the_saving_that_the_floor_proves_is_claimed() {
        assert_eq!(
            said(&flexible(), &fixed(400.0)),
            "A fixed 50 GHz grid needs *400 GHz*, so flexibility saves *25%*."
        );
        // 1 − 300/350 is 14.3%.
        assert!(
            said(&flexible(), &fixed(350.0))
                .ends_with("best plan found, and flexibility saves *at least 14%*.")
        );
        assert!(said(&flexible(), &fixed(300.0)).ends_with("no saving is proved."));
    }

    #[test]
    fn a_stopped_search_passes_no_verdict() {
        let (mut own, mut rival) = (flexible(), fixed(400.0));
        (own.stop, rival.stop) = (Stop::Request, Stop::Request);
        assert_eq!(
            [said(&own, &fixed(400.0)), said(&flexible(), &rival)],
            ["", ""]
        );
    }

    #[test]
    fn a_fixed_grid_is_judged_by_its_proved_shortfall_and_by_the_traffic_that_it_carries() {
        let mut dimmed = plan(Method::Fixed, Status::Infeasible, 400.0, -20.0, 3);
        dimmed.lower_bound = Some(2.0);
        assert_eq!(
            said(&flexible(), &dimmed),
            "A fixed 50 GHz grid *fails by 3.01 dB*, and loses 1 of 3 channels."
        );
        let mut partial = plan(Method::Fixed, Status::Infeasible, 400.0, 1.0, 2);
        partial.carried_gbps = Some(400.0);
        assert_eq!(
            said(&flexible(), &partial),
            "A fixed 50 GHz grid carries *2 channels* in 400 GHz."
        );
    }

    #[test]
    fn no_saving_is_claimed_where_a_lit_channel_sets_the_width_or_no_carrier_is_real() {
        let (mut own, mut rival) = (flexible(), fixed(400.0));
        own.channels
            .iter_mut()
            .for_each(|channel| channel.bandwidth_ghz = 1.0);
        assert!(said(&own, &rival).ends_with("in slots that are nearly empty."));
        (rival.channels[2].lit, rival.channels[2].center_ghz) = (true, 100.0);
        assert!(said(&flexible(), &rival).ends_with("stays below the highest lit channel."));
    }

    #[test]
    fn it_says_why_nothing_is_gained_and_where_transceivers_differ() {
        // Every mode of OpenZR+ at this rate holds 75 GHz or more.
        let mut scenario = tandem(1, 400.0, 2);
        scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenZrPlus));
        assert!(
            said_of(&scenario, Variant::Spacing(75.0))
                .ends_with("*300 GHz*: on its fullest fibre, the channels need their whole slots.")
        );
        assert!(
            said_of(&scenario, Variant::Fixed)
                .ends_with("*none* of them: they are too wide for its slots.")
        );
        // OpenROADM has 400 Gb/s in 87.5 GHz, and 200 Gb/s in 50.
        scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
        scenario.limits.max_carriers = 2;
        assert!(
            said_of(&scenario, Variant::Fixed).ends_with("has *6 transceivers* in place of 12.")
        );
    }
}
