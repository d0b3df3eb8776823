//! `limits.common_psd`: one PSD for all new channels, which the planner chooses.

use gridless::plan::FaultKind;
use gridless::{Method, Plan};

use crate::families::family;
use crate::oracle::{ASE, FORMATS, MU};
use crate::{one_link, options, solve};

fn psd_count(plan: &Plan) -> usize {
    let new = plan.channels.iter().filter(|channel| !channel.lit);
    let mut psds: Vec<f64> = new.map(|channel| channel.psd_uw_ghz).collect();
    psds.dedup();
    psds.len()
}

/// The least width of two channels at one PSD, over all pairs of formats and a fine grid of PSDs.
fn least_pair_ghz(spans: f64, rates_gbps: [f64; 2]) -> f64 {
    let mut least_ghz = f64::INFINITY;
    for psd in (1..=4000).map(|step| 0.05 * f64::from(step)) {
        for formats in FORMATS.into_iter().flat_map(|a| FORMATS.map(|b| [a, b])) {
            let widths = [0, 1].map(|own| rates_gbps[own] / formats[own].0);
            // The distance at which ln((d + B/2)/(d − B/2)) takes all the noise that the amplifiers leave.
            let distance = |own: usize| {
                let room = (1.0 / formats[own].1 / spans - ASE / psd) / (MU * psd * psd);
                if room > 0.0 {
                    widths[1 - own] / 2.0 / (room / 2.0).tanh()
                } else {
                    f64::INFINITY
                }
            };
            let touching = (widths[0] + widths[1]) / 2.0;
            least_ghz = least_ghz.min(touching + distance(0).max(distance(1)).max(touching));
        }
    }
    least_ghz
}

#[test]
fn two_channels_are_as_narrow_as_enumeration_makes_them() {
    for spans in [3, 7, 8, 14, 16, 30, 33, 55, 70] {
        let mut scenario = one_link(spans, &[400.0, 100.0]);
        scenario.limits.common_psd = true;
        let plan = gridless::solve(&scenario, &options(Method::Flexible, 0.001, 1.0)).unwrap();
        let least_ghz = least_pair_ghz(f64::from(spans), [400.0, 100.0]);
        assert_eq!((psd_count(&plan), plan.serves_all()), (1, true));
        let ratio = plan.spectrum_ghz / least_ghz;
        assert!(
            (0.9999..1.015).contains(&ratio),
            "{spans} spans: {} against {least_ghz}",
            plan.spectrum_ghz
        );
        assert!(plan.lower_bound.unwrap() <= least_ghz + 0.01);
    }
}

#[test]
fn every_method_keeps_to_it_beside_any_other_constraint() {
    let mut carried = 0;
    for (seed, mut scenario) in family("ordinary", 0..24, None) {
        scenario.limits.common_psd = true;
        let plan = solve(
            &scenario,
            [Method::Flexible, Method::Fixed, Method::Flexible][seed % 3],
        );
        assert!(psd_count(&plan) <= 1, "seed {seed}");
        assert_eq!(
            gridless::check(&scenario, &plan).unwrap(),
            [],
            "seed {seed}"
        );
        carried += plan.channels.len();
    }
    assert!(carried > 100);
}

#[test]
fn lit_channels_keep_their_own_and_a_second_new_psd_is_a_fault() {
    let mut scenario = one_link(2, &[100.0, 400.0]);
    scenario.limits.margin_db = 3.0;
    let mut frozen =
        gridless::plan::freeze(&scenario, &solve(&scenario, Method::Flexible)).unwrap();
    frozen.demands.extend(scenario.demands);
    (frozen.limits.common_psd, frozen.limits.margin_db) = (true, 0.0);
    let mut plan = solve(&frozen, Method::Flexible);
    assert_eq!((plan.channels.len(), psd_count(&plan)), (4, 1));
    plan.channels[3].psd_uw_ghz *= 1.001;
    let (_, faults) = gridless::plan::evaluate(&frozen, &plan).unwrap();
    assert!(
        faults
            .iter()
            .any(|fault| fault.kind == FaultKind::Pin && fault.demands == [2, 3]),
        "{faults:?}"
    );
}
