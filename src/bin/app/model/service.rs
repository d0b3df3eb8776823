//! A network in service: its lit channels. Text between asterisks is shown in bold.

use gridless::scenario::Demand;
use gridless::{Method, Plan, Scenario};

use super::number::{count, parse, rounded};
use super::words::{ghz, traffic};

/// What a plan with room to grow leaves for later neighbours.
pub const SPARE_DB: f64 = 0.5;

pub fn has_lit(scenario: &Scenario) -> bool {
    scenario.demands.iter().any(Demand::is_lit)
}

/// Lets a demand's carrier and PSD be planned again.
pub fn unlight(demand: &mut Demand) {
    (demand.center_ghz, demand.psd_uw_ghz, demand.backup) = (None, None, None);
}

/// Frees a lit demand's route and format too.
pub fn release(demand: &mut Demand) {
    if demand.is_lit() {
        unlight(demand);
        (demand.route, demand.links, demand.format) = (None, None, None);
    }
}

/// The same traffic with nothing lit.
pub fn afresh(scenario: &Scenario) -> Scenario {
    let mut afresh = scenario.clone();
    afresh.demands.iter_mut().for_each(release);
    afresh
}

/// The same, for a plan that will have [`SPARE_DB`] to spare.
pub fn with_spare_snr(scenario: &Scenario) -> Scenario {
    let mut stricter = afresh(scenario);
    stricter.limits.margin_db += SPARE_DB;
    stricter
}

/// Unlights the demands that an edit has left without a route, a format or a backup.
pub fn unlight_incomplete(scenario: &mut Scenario) {
    for demand in &mut scenario.demands {
        demand.backup.take_if(|backup| {
            demand.protection.is_none() || backup.route.is_none() && backup.links.is_none()
        });
        let has_route = demand.route.is_some() || demand.links.is_some();
        if !has_route
            || demand.format.is_none()
            || demand.protection.is_some() != demand.backup.is_some()
        {
            unlight(demand);
        }
    }
}

/// A lit demand's carrier and PSD, as they are typed.
pub fn lit_text(demand: &Demand) -> Option<String> {
    Some(format!(
        "{} {}",
        rounded(demand.center_ghz?, 4),
        rounded(demand.psd_uw_ghz?, 4)
    ))
}

/// Undoes [`lit_text`].
pub fn parse_lit(text: &str) -> Result<(f64, f64), String> {
    let words = text
        .split_whitespace()
        .map(|word| word.trim_end_matches([',', ';']));
    match words.map(parse).collect::<Result<Vec<f64>, _>>()?[..] {
        [center_ghz, psd_uw_ghz] => Ok((center_ghz, psd_uw_ghz)),
        _ => Err("Give the carrier and the PSD, with a space between them.".to_owned()),
    }
}

/// How many channels are lit, and how many of those leave no SNR for a newcomer.
pub fn lit_summary(plan: &Plan) -> String {
    let lit = || plan.channels.iter().filter(|channel| channel.lit);
    let lead = format!(
        "Lit: *{}* of {}.",
        lit().count(),
        count(plan.channels.len(), "channel")
    );
    match lit().filter(|channel| channel.has_no_spare_snr()).count() {
        0 => lead,
        tight => format!(
            "{lead} Of these, {tight} {} no SNR to spare for a new neighbour.",
            if tight == 1 { "has" } else { "have" }
        ),
    }
}

/// What planning everything again would gain over `plan`, which keeps its lit channels.
pub fn saving_afresh(plan: &Plan, afresh: &Plan) -> String {
    let [now_gbps, afresh_gbps] = [plan, afresh].map(|plan| plan.carried_gbps.unwrap_or(0.0));
    let saved_ghz = plan.spectrum_ghz - afresh.spectrum_ghz;
    let width = ghz(afresh.spectrum_ghz);
    let subject = match plan.method {
        Method::Fixed => "Planning afresh on the fixed grid",
        Method::Reach => "Planning afresh by the reach table",
        _ => "Planning afresh",
    };
    if afresh_gbps > now_gbps * (1.0 + 1e-9) {
        format!(
            "{subject} would carry *{} more*, in {width}.",
            traffic(afresh_gbps - now_gbps)
        )
    } else if afresh_gbps >= now_gbps * (1.0 - 1e-9) && saved_ghz >= 0.05 {
        format!(
            "{subject} would take {width}, and save *{}*.",
            ghz(saved_ghz)
        )
    } else {
        format!("{subject} found nothing better.")
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::Protection;
    use gridless::scenario::generate::ring;
    use gridless::{Options, solve};

    use super::super::edit;
    use super::*;

    /// A to B twice, once protected, and C to D.
    fn square() -> Scenario {
        let mut scenario = ring(4, 2);
        scenario.demands = [("A", "B"), ("A", "B"), ("C", "D")]
            .map(|(from, to)| Demand::new(from, to, 100.0))
            .into();
        scenario.demands[0].protection = Some(Protection::Link);
        scenario.ordering = gridless::scenario::Ordering::Given;
        scenario
    }

    #[test]
    fn edits_follow_lit_channels_and_their_backups() {
        let plan = solve(&square(), &Options::default()).unwrap();
        let mut frozen = gridless::plan::freeze(&square(), &plan).unwrap();
        assert_eq!(afresh(&frozen), square());
        edit::rename_node(&mut frozen, 2, "Oslo");
        edit::rename_format(&mut frozen, 5, Some("Densest"));
        assert!(frozen.validate().is_ok() && frozen.demands.iter().all(Demand::is_lit));
        edit::retain_links(&mut frozen, |index, _| index != 1);
        assert_eq!(frozen.validate(), Ok(()));
        assert_eq!(
            frozen
                .demands
                .iter()
                .map(Demand::is_lit)
                .collect::<Vec<_>>(),
            [false, true, true]
        );
    }
}
