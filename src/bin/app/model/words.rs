//! Results in sentences. Text between asterisks is shown in bold.

use std::collections::BTreeMap;

use gridless::chart::SearchPoint;
use gridless::compare::Variant;
use gridless::plan::{Channel, Explanation, Stop};
use gridless::scenario::{Demand, Ordering};
use gridless::{Method, Plan, Scenario, Status};

use super::number::{count, duration, fixed, gap_percent, rounded};

/// Coherent transceivers, and even the 10 Gb/s ones before them, send wider channels than this.
const LEAST_REAL_GHZ: f64 = 5.0;

/// The page's search ends this close to its bound.
const CLOSED_GAP: f64 = 0.01;

/// A message of the library with a capital and a full stop.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first
        .chain(letters)
        .chain((!message.ends_with(['.', '?'])).then_some('.'))
        .collect()
}

/// A title for the plan of `variant`, whose scenario is given. Lit channels are on no method's grid.
pub fn plan_name(scenario: &Scenario, variant: Variant) -> String {
    let fixed = format!("Fixed {} GHz grid", scenario.grid.fixed_spacing_ghz);
    let name = match (variant, scenario.grid.slot_ghz) {
        (Variant::Fixed | Variant::Spacing(_), _) => fixed,
        (Variant::Merged, _) => format!("{fixed}, demands merged"),
        (Variant::Reach, _) => "Reach table".to_owned(),
        (Variant::FirstFit, _) => "First fit, reach table".to_owned(),
        (Variant::CommonPsd, _) => "Flexible, one PSD".to_owned(),
        (Variant::Flexible, 0.0) => "Flexible grid".to_owned(),
        (Variant::Flexible, slot_ghz) => format!("Flexible, {slot_ghz} GHz slots"),
    };
    match scenario
        .demands
        .iter()
        .filter(|demand| demand.is_lit())
        .count()
    {
        0 => name,
        lit if lit == scenario.demands.len() => "Lit channels".to_owned(),
        _ => format!("{name}, beside the lit channels"),
    }
}

/// The same within a sentence.
pub fn the_plan(variant: Variant) -> String {
    match variant {
        Variant::Fixed => "the fixed-grid plan".to_owned(),
        Variant::Spacing(spacing_ghz) => format!("the {spacing_ghz} GHz grid's plan"),
        Variant::Merged => "the plan of merged demands".to_owned(),
        Variant::Reach => "the reach table's plan".to_owned(),
        Variant::FirstFit => "the first-fit plan".to_owned(),
        Variant::CommonPsd => "the plan with one PSD".to_owned(),
        Variant::Flexible => "the flexible plan".to_owned(),
    }
}

pub fn ghz(value: f64) -> String {
    format!("{} GHz", rounded(value, 1))
}

/// How much wider `plan` is than `other`, so that it agrees with their widths as [`ghz`] gives them.
pub fn excess_ghz(plan: &Plan, other: &Plan) -> f64 {
    rounded(plan.spectrum_ghz, 1) - rounded(other.spectrum_ghz, 1)
}

pub fn traffic(gbps: f64) -> String {
    match gbps {
        ..1e4 => format!("{} Gb/s", rounded(gbps, 1)),
        _ => format!("{} Tb/s", rounded(gbps / 1e3, 2)),
    }
}

/// What a plan in a hard band carries, if that is not everything.
pub fn carried_part(plan: &Plan) -> Option<f64> {
    plan.carried_gbps
        .filter(|_| plan.carried_ceiling_gbps.is_some() && !plan.blocked.is_empty())
}

/// By how much a plan that fails is short of serving every channel.
pub fn shortfall_db(plan: &Plan) -> Option<String> {
    let margin_db = plan
        .worst_margin_db
        .filter(|margin_db| *margin_db < -1e-6)?;
    // The fixed grid dims its failing channels for the sake of the rest, which overstates their lack.
    let least_ratio = plan
        .lower_bound
        .filter(|ratio| plan.method == Method::Fixed && *ratio > 1.0);
    let shortfall_db = least_ratio.map_or(-margin_db, |ratio| 10.0 * ratio.log10());
    Some(format!("{} dB", fixed(shortfall_db.max(0.01), 2)))
}

fn failing(plan: &Plan) -> String {
    format!(
        "{} of {}",
        plan.failing_channels,
        count(plan.channels.len(), "channel")
    )
}

/// What a plan that fails does not deliver, with the demands that got no channel at all.
pub fn lost(scenario: &Scenario, plan: &Plan) -> String {
    if plan.blocked.is_empty() {
        return failing(plan);
    }
    let demands = plan.channels.chunk_by(|a, b| a.demand == b.demand);
    let failing = demands.filter(|channels| channels.iter().any(Channel::fails));
    format!(
        "{} of {}",
        failing.count() + plan.blocked.len(),
        count(scenario.demands.len(), "demand")
    )
}

/// The demands that have a channel, each once.
pub fn served(plan: &Plan) -> Vec<usize> {
    let mut demands: Vec<_> = plan.channels.iter().map(|channel| channel.demand).collect();
    demands.dedup();
    demands
}

/// What a plan carries: channels, or demands where some are split.
pub fn load(plan: &Plan) -> String {
    match served(plan).len() {
        demands if demands < plan.channels.len() => {
            format!(
                "{} on {}",
                count(demands, "demand"),
                count(plan.channels.len(), "carrier")
            )
        }
        channels => count(channels, "channel"),
    }
}

/// What a proof of infeasibility leaves out.
fn routes_tried(scenario: &Scenario) -> &'static str {
    match scenario.ordering {
        Ordering::Optimize => "",
        _ => " on shortest or pinned routes",
    }
}

/// A plan's width or its failure, for a title.
pub fn outcome(plan: &Plan) -> String {
    match shortfall_db(plan) {
        Some(_) if !plan.blocked.is_empty() => {
            format!("fails on {}, {} blocked", failing(plan), plan.blocked.len())
        }
        Some(_) if plan.failing_channels > 0 => format!("fails on {}", failing(plan)),
        Some(shortfall) => format!("fails by {shortfall}"),
        None if plan.channels.is_empty() => "no plan".to_owned(),
        None if plan.blocked.is_empty() => ghz(plan.spectrum_ghz),
        None => {
            let carried = carried_part(plan).map(|gbps| format!("{} in ", traffic(gbps)));
            format!(
                "{}{}, {} blocked",
                carried.unwrap_or_default(),
                ghz(plan.spectrum_ghz),
                plan.blocked.len()
            )
        }
    }
}

/// Such as `4 × PM-QPSK, 2 × PM-8QAM`.
pub fn format_mix(plan: &Plan) -> String {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for channel in &plan.channels {
        *counts.entry(&channel.format).or_default() += 1;
    }
    let parts = counts
        .iter()
        .map(|(format, count)| format!("{count}\u{a0}×\u{a0}{format}"));
    parts.collect::<Vec<_>>().join(", ")
}

pub fn is_unreally_narrow(plan: &Plan) -> bool {
    let narrow = plan
        .channels
        .iter()
        .filter(|channel| channel.bandwidth_ghz < LEAST_REAL_GHZ);
    2 * narrow.count() > plan.channels.len()
}

/// What matters more than a finished plan's width, if anything does.
pub fn warning(scenario: &Scenario, plan: &Plan) -> Option<String> {
    let band_ghz = scenario.limits.band_ghz;
    let is_too_wide = plan.spectrum_ghz > band_ghz + 1e-6;
    let blocked = format!(
        "{} of {} {} blocked",
        plan.blocked.len(),
        count(scenario.demands.len(), "demand"),
        if plan.blocked.len() == 1 { "is" } else { "are" }
    );
    match (plan.blocked.is_empty(), is_too_wide) {
        _ if plan.channels.is_empty() => None,
        (false, true) => Some(format!(
            "{blocked}, and this plan exceeds the band of {}.",
            ghz(band_ghz)
        )),
        (false, false) => Some(format!("{blocked}.")),
        (true, true) => Some(format!(
            "This plan does not fit the band of {}.",
            ghz(band_ghz)
        )),
        (true, false) => is_unreally_narrow(plan)
            .then(|| "Most of these demands are far smaller than any real carrier.".to_owned()),
    }
}

/// The headline up to the flexible plan's width; the whole of it when `plan` has no channels.
pub fn flexible_lead(scenario: &Scenario, plan: &Plan, is_final: bool) -> String {
    let channels = carried_part(plan).map_or_else(|| load(plan), traffic);
    match (plan.channels.is_empty(), is_final) {
        _ if scenario.demands.is_empty() => "This network has no traffic yet.".to_owned(),
        (true, false) => "Planning the network…".to_owned(),
        (true, true) if plan.status == Status::Infeasible => {
            format!("No plan can carry this traffic{}.", routes_tried(scenario))
        }
        (true, true) if plan.stop == Stop::Request => {
            "The search was stopped before it had a plan.".to_owned()
        }
        (true, true) => "The search found no valid plan.".to_owned(),
        (false, _) if scenario.demands.iter().all(Demand::is_lit) => {
            format!(
                "The network has {} in ",
                count(plan.channels.len(), "lit channel")
            )
        }
        (false, false) => format!("So far, a flexible grid carries {channels} in "),
        (false, true) if plan.stop == Stop::Request => {
            format!("So far, a flexible grid carries {channels} in ")
        }
        (false, true) => format!("A flexible grid carries {channels} in "),
    }
}

/// Which plans a proof covers, where planning afresh may do better.
pub fn lit_scope(plan: &Plan) -> &'static str {
    if plan.channels.iter().any(|channel| channel.lit) {
        " that keeps the lit channels"
    } else {
        ""
    }
}

/// What is proved of a plan that leaves traffic out of a hard band.
fn ceiling_verdict(plan: &Plan) -> Option<(&'static str, String)> {
    let (carried_gbps, ceiling_gbps) = carried_part(plan).zip(plan.carried_ceiling_gbps)?;
    let (offered, scope) = (traffic(plan.offered_gbps), lit_scope(plan));
    let word = if plan.stop == Stop::Request {
        "Stopped"
    } else {
        "Valid"
    };
    Some((
        word,
        match ceiling_gbps {
            _ if ceiling_gbps >= plan.offered_gbps => {
                format!("A plan for all {offered} was neither found nor ruled out.")
            }
            _ if ceiling_gbps <= carried_gbps => {
                format!("Proved: no plan{scope} carries more of the {offered} offered.")
            }
            // Rounded up, so that it never claims more than was proved.
            _ => format!(
                "Proved: no plan{scope} carries over {} of the {offered} offered.",
                traffic((ceiling_gbps / 10.0).ceil() * 10.0)
            ),
        },
    ))
}

/// A word for how a search ended, and what it proved.
pub fn verdict(scenario: &Scenario, plan: &Plan) -> (&'static str, String) {
    if let Some(verdict) = ceiling_verdict(plan) {
        return verdict;
    }
    let time = duration(plan.seconds);
    let is_closed = plan.overall_gap.is_some_and(|gap| gap <= CLOSED_GAP);
    let scope = match (plan.blocked.is_empty(), lit_scope(plan)) {
        (true, lit) => lit.to_owned(),
        (false, lit) => format!("{lit} for the demands that are served"),
    };
    let overall = plan.overall_gap.map(|gap| match gap {
        ..=1e-9 => format!("Proved: no plan{scope} is narrower."),
        _ => format!(
            "Proved: no plan{scope} is more than {} narrower.",
            gap_percent(gap)
        ),
    });
    let own = plan.gap.filter(|_| !is_closed).map(|gap| {
        let lead = if plan.status == Status::Optimal {
            "Optimal within"
        } else {
            "Within"
        };
        format!(
            "{lead} {} for these routes and this order.",
            gap_percent(gap)
        )
    });
    let within = overall
        .into_iter()
        .chain(own)
        .reduce(|overall, own| format!("{overall} {own}"));
    let within = within.unwrap_or_else(|| "No bound was proved.".to_owned());
    match (plan.status, plan.stop) {
        (Status::Infeasible, _) => (
            "Infeasible",
            format!(
                "Proved: not every demand can be served{}.",
                routes_tried(scenario)
            ),
        ),
        (_, Stop::Request) => ("Stopped", format!("This is the best plan so far. {within}")),
        (Status::Optimal, _) if plan.channels.is_empty() => {
            ("Ready", "Add demands to get a plan.".to_owned())
        }
        (Status::Optimal, _) if is_closed => ("Optimal", format!("{within} Solved in {time}.")),
        (Status::Optimal, _) => ("Valid", format!("{within} Solved in {time}.")),
        (Status::Feasible, _) => ("Valid", format!("{within} Searched for {time}.")),
        _ => (
            "No plan",
            format!("None was found in {time}, and none was ruled out."),
        ),
    }
}

/// What the badge says of a plan that [`verdict`] calls `word`.
pub fn badge(word: &str, plan: &Plan) -> String {
    let is_whole = plan.blocked.is_empty() && lit_scope(plan).is_empty();
    match plan.overall_gap.filter(|_| word == "Valid" && is_whole) {
        // Rounded up, so that it never claims more than was proved.
        Some(gap) => format!(
            "Valid, and no plan is over {}% narrower",
            (1e3 * gap - 1e-6).ceil() / 10.0
        ),
        None => word.to_owned(),
    }
}

pub fn gap(point: &SearchPoint) -> Option<f64> {
    point
        .lower_bound
        .map(|bound| (1.0 - bound / point.objective).max(0.0))
}

pub fn progress(point: &SearchPoint) -> String {
    let proof = point
        .lower_bound
        .zip(gap(point))
        .map(|(bound, gap)| format!(", bound {bound:.1}, gap {}", gap_percent(gap)));
    format!("Best {:.1}{}", point.objective, proof.unwrap_or_default())
}

/// What the two lines of the search's chart mean.
pub fn gap_explanation(point: &SearchPoint) -> String {
    let best = format!(
        "The best plan scores *{:.2}*; lower is better.",
        point.objective
    );
    let Some((bound, gap)) = point.lower_bound.zip(gap(point)) else {
        return format!("{best} There is no bound yet.");
    };
    format!(
        "{best} The search has proved that no plan with these routes and this order scores under *{bound:.2}*. \
         So searching them for ever could gain *{}* at most. That is the gap.",
        gap_percent(gap)
    )
}

/// A channel's SNR and what sets it.
pub fn gist(channel: &Channel, explanation: &Explanation) -> String {
    let rest = match 100.0 * explanation.transceiver_share {
        ..0.5 => String::new(),
        percent => format!(" Its two ends add {percent:.0}%."),
    };
    format!(
        "{} has an SNR of *{} dB* and needs {}. Of its noise, {:.0}% is ASE, {:.0}% SCI and {:.0}% XCI.{rest}",
        channel.format,
        fixed(explanation.snr_db, 2),
        fixed(explanation.needed_snr_db, 2),
        100.0 * explanation.ase_share,
        100.0 * explanation.sci_share,
        100.0 * explanation.xci_share,
    )
}

pub fn channel_name(channel: &Channel) -> String {
    let end = |name: Option<&String>| name.cloned().unwrap_or_default();
    format!(
        "{} {}, {} → {}",
        if channel.is_backup() {
            "Backup"
        } else {
            "Channel"
        },
        channel.demand,
        end(channel.route.first()),
        end(channel.route.last())
    )
}

#[cfg(test)]
pub(super) mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    pub fn plan(
        method: Method,
        status: Status,
        spectrum_ghz: f64,
        margin_db: f64,
        channels: usize,
    ) -> Plan {
        let mut plan = Plan::default();
        plan.method = method;
        plan.status = status;
        plan.spectrum_ghz = spectrum_ghz;
        plan.worst_margin_db = Some(margin_db);
        let mut channel = Channel::default();
        channel.bandwidth_ghz = 25.0;
        plan.channels = vec![channel; channels];
        for (demand, channel) in plan.channels.iter_mut().enumerate() {
            channel.demand = demand;
        }
        plan.failing_channels = usize::from(margin_db < 0.0);
        plan
    }

    #[test]
    fn what_spoils_a_plan_comes_before_its_width() {
        let scenario = tandem(6, 200.0, 1);
        let mut flexible = plan(Method::Flexible, Status::Optimal, 4800.0, 0.0, 3);
        assert_eq!(warning(&scenario, &flexible), None);
        flexible.spectrum_ghz = 4801.0;
        assert_eq!(
            warning(&scenario, &flexible).unwrap(),
            "This plan does not fit the band of 4800 GHz."
        );
        flexible.spectrum_ghz = 3.0;
        flexible
            .channels
            .iter_mut()
            .for_each(|channel| channel.bandwidth_ghz = 1.0);
        assert!(
            warning(&scenario, &flexible)
                .unwrap()
                .contains("real carrier")
        );
    }

    #[test]
    fn optimal_and_infeasible_are_said_only_when_proved() {
        let say = |status, overall_gap| {
            let mut plan = plan(Method::Flexible, status, 300.0, 0.0, 1);
            (plan.gap, plan.overall_gap) = (Some(0.005), Some(overall_gap));
            verdict(&tandem(6, 200.0, 1), &plan)
        };
        let statuses = [
            Status::Optimal,
            Status::Feasible,
            Status::Infeasible,
            Status::Unknown,
        ];
        assert_eq!(
            statuses.map(|status| say(status, 0.0).0),
            ["Optimal", "Valid", "Infeasible", "No plan"]
        );
        let (word, proof) = say(Status::Optimal, 0.04);
        assert_eq!(word, "Valid");
        let claims = "Proved: no plan is more than 4.00% narrower. Optimal within 0.50% for these routes and this order.";
        assert!(proof.starts_with(claims), "{proof}");
    }
}
