//! Channels that are already lit.

use gridless::plan::{FaultKind, evaluate, freeze};
use gridless::scenario::{Demand, Preset};
use gridless::{Method, Options, Scenario};

use crate::oracle::{ASE, MU};
use crate::{assert_near, one_link, options, solve};

/// One link with a lit channel of 25 GHz at each of `centers_ghz`.
fn lit_link(spans: u32, centers_ghz: &[f64], psd_uw_ghz: f64) -> Scenario {
    let mut link = one_link(spans, &vec![200.0; centers_ghz.len()]);
    for (demand, &center_ghz) in link.demands.iter_mut().zip(centers_ghz) {
        (demand.route, demand.format) = (
            Some(vec!["A".to_owned(), "B".to_owned()]),
            Some("PM-16QAM".to_owned()),
        );
        (demand.center_ghz, demand.psd_uw_ghz) = (Some(center_ghz), Some(psd_uw_ghz));
    }
    link
}

fn error(scenario: &Scenario) -> String {
    gridless::solve(scenario, &Options::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn a_newcomer_keeps_just_the_distance_that_leaves_a_lit_channel_its_snr() {
    let (spans, tolerable) = (10.0, 1.0 / 32.60);
    let lit_psd = 1.004 * spans * ASE / tolerable;
    let mut link = lit_link(spans as u32, &[12.5], lit_psd);
    link.demands.push(Demand::new("A", "B", 200.0));
    link.demands[1].format = Some("PM-16QAM".to_owned());
    // With equal formats, the newcomer needs the lit channel's own PSD at the distance that just spares both.
    let factor = (tolerable - spans * ASE / lit_psd) / (spans * MU * lit_psd * lit_psd);
    let distance_ghz = 12.5 / (factor / 2.0).tanh();
    assert!(distance_ghz > 100.0);
    let plan = gridless::solve(&link, &options(Method::Flexible, 1e-3, 1.0)).unwrap();
    assert_near(plan.spectrum_ghz, distance_ghz + 25.0, 3e-3 * distance_ghz);
    assert!(
        plan.lower_bound.unwrap() <= distance_ghz + 25.1 && plan.gap < Some(0.01),
        "{plan:?}"
    );
}

#[test]
fn a_newcomer_that_would_take_a_lit_channels_snr_is_blocked_and_names_it() {
    let mut link = lit_link(10, &[12.5], 1.000_05 * 10.0 * ASE * 32.60);
    link.limits.band_ghz = 300.0;
    link.demands.push(Demand::new("A", "B", 200.0));
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let plan = solve(&link, method);
        assert_eq!(plan.channels.len(), 1);
        assert!(
            plan.blocked[0].reason.starts_with("no SNR")
                && plan.blocked[0].reason.contains("lit demand 0"),
            "{plan:?}"
        );
    }
}

#[test]
fn a_newcomer_is_not_sent_far_outside_the_band_to_spare_a_lit_channel() {
    let solve_with_spare = |spare: f64| {
        let mut link = lit_link(10, &[12.5], (1.0 + spare) * 10.0 * ASE * 32.60);
        link.limits.band_ghz = 300.0;
        link.demands.extend(vec![Demand::new("A", "B", 200.0); 4]);
        solve(&link, Method::Flexible)
    };
    for spare in [1e-4, 2e-4, 4e-4] {
        let plan = solve_with_spare(spare);
        assert!(plan.spectrum_ghz <= 300.001, "{spare}: {plan:?}");
        assert!(plan.blocked[0].reason.contains("lit demand 0"), "{plan:?}");
    }
    // A first fit leaves some of these out, though all fit in the band.
    assert!(solve_with_spare(1.6e-3).blocked.is_empty());
}

#[test]
fn a_newcomer_fills_a_gap_that_is_just_wide_enough() {
    let mut link = lit_link(2, &[12.5, 62.5], 10.0);
    link.demands.push(Demand::new("A", "B", 300.0));
    let plan = solve(&link, Method::Flexible);
    assert_eq!(
        (
            plan.spectrum_ghz,
            plan.overall_gap,
            plan.channels[2].format.as_str()
        ),
        (75.0, Some(0.0), "PM-64QAM")
    );
}

#[test]
fn pins_that_clash_or_fail_or_lack_a_part_are_named() {
    assert!(
        error(&lit_link(2, &[100.0, 12.5, 110.0], 10.0))
            .starts_with("demands[0]: its lit channel and that of demands[2] overlap")
    );
    assert!(
        error(&lit_link(2, &[12.5], 0.1))
            .starts_with("demands[0]: its lit channel cannot work: the SNR is")
    );
    let mut link = lit_link(2, &[12.5, 100.0], 10.0);
    (link.limits.band_ghz, link.limits.enforce_band) = (100.0, true);
    assert!(
        error(&link)
            .starts_with("demands[1]: its lit channel cannot work: it reaches above the band")
    );
    link.demands[1].format = None;
    assert!(error(&link).starts_with("demands[1].format: is missing"));
}

#[test]
fn the_verifier_sees_a_lit_channel_move() {
    let link = lit_link(2, &[12.5], 10.0);
    for change in [(1.0, 0.0), (0.0, 1.0)] {
        let mut plan = solve(&link, Method::Flexible);
        plan.channels[0].center_ghz += change.0;
        plan.channels[0].psd_uw_ghz += change.1;
        assert_eq!(evaluate(&link, &plan).unwrap().1[0].kind, FaultKind::Pin);
    }
}

#[test]
fn a_frozen_plan_solves_to_itself_and_a_faulty_one_cannot_be_frozen() {
    let scenario = Preset::named("chain-6").unwrap().scenario();
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let mut plan = solve(&scenario, method);
        let mut again = solve(&freeze(&scenario, &plan).unwrap(), method);
        again
            .channels
            .iter_mut()
            .for_each(|channel| channel.lit = false);
        assert_eq!(
            (&again.channels, again.spectrum_ghz),
            (&plan.channels, plan.spectrum_ghz)
        );
        assert_eq!(again.status, gridless::Status::Optimal, "{method}");
        plan.channels[0].psd_uw_ghz = 1e-3;
        assert!(
            freeze(&scenario, &plan)
                .unwrap_err()
                .message
                .contains("only a valid plan")
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_command_line_freezes_and_studies_capacity() {
    use crate::command::gridless;
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    save("s.json", &one_link(1, &[300.0; 2]).to_json());
    save("p.json", &gridless(folder.path(), "solve s.json --json").1);
    let (code, frozen, _) = gridless(folder.path(), "freeze s.json p.json");
    assert!(
        code == 0
            && Scenario::from_json(&frozen)
                .unwrap()
                .demands
                .iter()
                .all(Demand::is_lit)
    );

    // PM-64QAM fits four channels into 100 GHz, and the fixed grid two.
    assert_eq!(
        gridless(
            folder.path(),
            "study capacity --scenario s.json --band 100 --loads 0.5,3"
        )
        .0,
        0
    );
    let table = std::fs::read_to_string(folder.path().join("capacity.csv")).unwrap();
    for row in [
        "flexible,1,300,300,300,",
        "flexible,6,1800,1200,1200,",
        "reach,6,1800,1200,",
        "fixed,6,1800,600,600,",
    ] {
        assert!(table.contains(row), "{row} is not in {table}");
    }
}

#[test]
fn a_lit_channel_has_one_frequency_under_every_method() {
    let mut scenario = one_link(2, &[200.0, 200.0]);
    scenario.grid.slot_ghz = 12.5;
    let lit = &mut scenario.demands[0];
    (lit.route, lit.format) = (Some(vec!["A".into(), "B".into()]), Some("PM-16QAM".into()));
    (lit.center_ghz, lit.psd_uw_ghz) = (Some(40.0), Some(20.0));
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let channel = &solve(&scenario, method).channels[0];
        assert_near(channel.frequency_thz, 191.34, 1e-9);
        // That is 281.6 steps of 6.25 GHz below 193.1 THz.
        assert_eq!(channel.itu_n, None, "{method}");
    }
}
