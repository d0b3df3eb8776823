//! Results in sentences. Text between asterisks is shown in bold.

use std::collections::BTreeMap;

use gridless::chart::SearchPoint;
use gridless::plan::{Channel, Explanation, Stop};
use gridless::scenario::{Demand, Ordering};
use gridless::{Error, ErrorKind, Method, Plan, Scenario, Status};

use super::number::{count, duration, fixed, gap_percent, rounded};

/// Coherent transceivers, and even the 10 Gb/s ones before them, send wider channels than this.
const LEAST_REAL_GHZ: f64 = 5.0;

/// The page's search ends this close to its bound.
const CLOSED_GAP: f64 = 0.01;

/// An error as it reads beside its field, which stands in for the place.
pub fn beside_field(error: &Error) -> String {
    match error.kind {
        Some(ErrorKind::BadValue) => sentence(&format!("this {}", error.message)),
        _ => sentence(&error.message),
    }
}

/// A message of the library with a capital and a full stop.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first
        .chain(letters)
        .chain((!message.ends_with(['.', '?'])).then_some('.'))
        .collect()
}

pub fn method_name(scenario: &Scenario, method: Method) -> String {
    match (method, scenario.grid.slot_ghz) {
        (Method::Fixed, _) => format!("Fixed {} GHz grid", scenario.grid.fixed_spacing_ghz),
        (Method::Reach, _) => "Reach table".to_owned(),
        (_, 0.0) => "Flexible grid".to_owned(),
        (_, slot_ghz) => format!("Flexible, {slot_ghz} GHz slots"),
    }
}

pub fn ghz(value: f64) -> String {
    format!("{} GHz", rounded(value, 1))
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
fn lost(scenario: &Scenario, plan: &Plan) -> String {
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
fn served(plan: &Plan) -> Vec<usize> {
    let mut demands: Vec<_> = plan.channels.iter().map(|channel| channel.demand).collect();
    demands.dedup();
    demands
}

/// What a plan carries: channels, or demands where some are split.
fn load(plan: &Plan) -> String {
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

fn is_unreally_narrow(plan: &Plan) -> bool {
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
        (true, true) => "The search found no valid plan.".to_owned(),
        (false, false) => format!("So far, a flexible grid carries {channels} in "),
        (false, true) => format!("A flexible grid carries {channels} in "),
    }
}

/// How `baseline` fares, with the saving where both plans carry the same traffic.
pub fn comparison(scenario: &Scenario, flexible: &Plan, baseline: &Plan) -> String {
    let mut subject = match baseline.method {
        Method::Fixed => format!("A fixed {} GHz grid", scenario.grid.fixed_spacing_ghz),
        _ => "Planning by a reach table".to_owned(),
    };
    if flexible.channels.iter().any(|channel| channel.lit) {
        subject.push_str(" for the new demands");
    }
    let is_all_lit = scenario.demands.iter().all(Demand::is_lit);
    let width = ghz(baseline.spectrum_ghz);
    let saving = 100.0 * (1.0 - flexible.spectrum_ghz / baseline.spectrum_ghz);
    let finding = match shortfall_db(baseline) {
        _ if flexible.channels.is_empty() || is_all_lit => return String::new(),
        Some(shortfall) => {
            let scope = if baseline.status == Status::Infeasible {
                ""
            } else {
                " in the best plan found"
            };
            format!(
                "{subject} *fails by {shortfall}*{scope}, and loses {}.",
                lost(scenario, baseline)
            )
        }
        None if scenario.limits.enforce_band
            && !baseline.channels.is_empty()
            && served(baseline) != served(flexible) =>
        {
            traffic_comparison(&subject, flexible, baseline)
        }
        None if baseline.channels.iter().all(|channel| channel.lit) => {
            format!("{subject} carries *none* of them.")
        }
        None if served(baseline) != served(flexible) => {
            format!("{subject} carries *{}* in {width}.", load(baseline))
        }
        None if baseline.is_topped_by_lit() => {
            format!("{subject} stays below the highest lit channel.")
        }
        None if baseline.method == Method::Fixed && is_unreally_narrow(flexible) => {
            format!("{subject} needs *{width}*, in slots that are nearly empty.")
        }
        None if saving >= 0.5 => {
            format!("{subject} needs *{width}*, so flexibility saves *{saving:.0}%*.")
        }
        None if saving > -0.5 => format!("{subject} needs about the same, *{width}*."),
        None => format!("{subject} needs less, *{width}*."),
    };
    match baseline.if_split {
        Some(split) => format!(
            "{finding} With split demands it works in *{}*.",
            ghz(split.spectrum_ghz)
        ),
        None => finding,
    }
}

fn traffic_comparison(subject: &str, flexible: &Plan, baseline: &Plan) -> String {
    let [own_gbps, rival_gbps] = [flexible, baseline].map(|plan| plan.carried_gbps.unwrap_or(0.0));
    let rival = traffic(rival_gbps);
    match 100.0 * (own_gbps / rival_gbps - 1.0) {
        gain @ 0.5.. => {
            format!("{subject} carries *{rival}*, so flexibility carries *{gain:.0}% more*.")
        }
        -0.5.. => format!("{subject} carries about the same, *{rival}*."),
        _ => format!("{subject} carries more, *{rival}*."),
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
mod tests {
    use gridless::scenario::generate::tandem;

    use super::*;

    fn plan(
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
    fn a_saving_is_claimed_only_against_a_valid_plan_for_the_same_traffic() {
        let flexible = plan(Method::Flexible, Status::Optimal, 300.0, 0.0, 3);
        let against = |status, margin_db, channels| {
            comparison(
                &tandem(6, 200.0, 1),
                &flexible,
                &plan(Method::Fixed, status, 400.0, margin_db, channels),
            )
        };
        assert_eq!(
            against(Status::Optimal, 1.0, 3),
            "A fixed 50 GHz grid needs *400 GHz*, so flexibility saves *25%*."
        );
        assert_eq!(
            against(Status::Infeasible, -1.5, 3),
            "A fixed 50 GHz grid *fails by 1.50 dB*, and loses 1 of 3 channels."
        );
        assert_eq!(
            against(Status::Infeasible, 1.0, 2),
            "A fixed 50 GHz grid carries *2 channels* in 400 GHz."
        );
    }

    #[test]
    fn no_saving_is_claimed_where_a_lit_channel_sets_the_width() {
        let mut flexible = plan(Method::Flexible, Status::Optimal, 113.0, 0.0, 3);
        let mut fixed = plan(Method::Fixed, Status::Optimal, 150.0, 0.0, 3);
        for plan in [&mut flexible, &mut fixed] {
            (plan.channels[2].lit, plan.channels[2].center_ghz) = (true, 100.0);
        }
        assert_eq!(
            comparison(&tandem(6, 200.0, 1), &flexible, &fixed),
            "A fixed 50 GHz grid for the new demands stays below the highest lit channel."
        );
    }

    #[test]
    fn what_spoils_a_plan_comes_before_its_width() {
        let scenario = tandem(6, 200.0, 1);
        let fixed = plan(Method::Fixed, Status::Optimal, 400.0, 1.0, 3);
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
        assert!(!comparison(&scenario, &flexible, &fixed).contains('%'));
    }

    #[test]
    fn a_fixed_grid_is_judged_by_its_proved_shortfall_and_by_the_demands_that_it_serves() {
        let scenario = tandem(6, 200.0, 1);
        let flexible = plan(Method::Flexible, Status::Optimal, 300.0, 0.0, 3);
        let mut dimmed = plan(Method::Fixed, Status::Infeasible, 400.0, -20.0, 3);
        dimmed.lower_bound = Some(2.0);
        assert!(comparison(&scenario, &flexible, &dimmed).contains("*fails by 3.01 dB*"));
        let mut split = plan(Method::Fixed, Status::Optimal, 400.0, 1.0, 4);
        split.channels[3].demand = 2;
        assert!(comparison(&scenario, &flexible, &split).contains("saves *25%*"));
        assert_eq!(load(&split), "3 demands on 4 carriers");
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
