//! Real transceiver modes, and demands split over several carriers.

use gridless::plan::FaultKind;
use gridless::scenario::{
    Catalogue, Demand, Link, Ordering, TransceiverMode, Transceivers, generate,
};
use gridless::{Method, Plan, Scenario, Status};

use crate::{assert_near, one_link, solve};

const METHODS: [Method; 3] = [Method::Flexible, Method::Fixed, Method::Reach];

/// A mode that any short link carries.
fn easy_mode(gbps: f64, slot_ghz: f64) -> TransceiverMode {
    TransceiverMode::new(
        format!("{gbps} in {slot_ghz}"),
        gbps,
        0.8 * slot_ghz,
        slot_ghz,
        12.0,
    )
}

fn with_modes(mut scenario: Scenario, modes: impl Into<Vec<TransceiverMode>>) -> Scenario {
    scenario.transceivers = Some(Transceivers::Modes(modes.into()));
    scenario
}

fn fault_kinds(scenario: &Scenario, plan: &Plan) -> Vec<FaultKind> {
    let (_, faults) = gridless::plan::evaluate(scenario, plan).unwrap();
    faults.iter().map(|fault| fault.kind).collect()
}

#[test]
fn the_slot_sets_the_spacing_and_the_symbol_rate_the_noise() {
    let scenario = with_modes(one_link(2, &[150.0; 3]), [easy_mode(200.0, 50.0)]);
    for method in METHODS {
        let plan = solve(&scenario, method);
        assert_near(plan.spectrum_ghz, 150.0, 1e-6);
        assert_eq!(
            (plan.transceiver_count, plan.transceiver_cost),
            (3, Some(3.0))
        );
        for (place, channel) in plan.channels.iter().enumerate() {
            assert_near(channel.center_ghz, 25.0 + 50.0 * place as f64, 1e-6);
            assert_eq!(
                (channel.gbps, channel.bandwidth_ghz, channel.occupied_ghz),
                (150.0, 40.0, 50.0)
            );
            assert_near(
                channel.osnr_db,
                channel.snr_db + 10.0 * 3.2f64.log10(),
                1e-9,
            );
            assert_near(channel.margin_db, channel.osnr_db - 12.0, 1e-9);
        }
        let mut squeezed = plan.clone();
        squeezed.method = Method::Flexible;
        squeezed.channels[2].center_ghz -= 5.0;
        assert_eq!(fault_kinds(&scenario, &squeezed), [FaultKind::Overlap]);
    }
}

#[test]
fn dispersion_costs_its_penalty_and_then_bars_the_mode() {
    // 400G 16QAM has no penalty up to 4 ns/nm, and 0.5 dB at its limit of 12. A span has 1.672.
    let mut scenario = one_link(5, &[400.0]);
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    let near = solve(&scenario, Method::Flexible);
    let channel = &near.channels[0];
    assert_eq!(
        (channel.format.as_str(), channel.tx_osnr_db),
        ("400G 16QAM", Some(37.0))
    );
    assert_near(
        channel.osnr_db - channel.margin_db,
        24.0 + 0.5 * (5.0 * 1.672 - 4.0) / 8.0,
        1e-3,
    );

    scenario.links[0] = Link::with_spans("A", "B", 8);
    assert_eq!(
        solve(&scenario, Method::Flexible).channels[0].occupied_ghz,
        150.0
    );
    assert_eq!(fault_kinds(&scenario, &near), [FaultKind::Mode]);

    scenario.links[0] = Link::with_spans("A", "B", 15);
    let far = solve(&scenario, Method::Flexible);
    assert_eq!(far.status, Status::Infeasible);
    let reason = "A to B has 25.1 ns/nm of dispersion, and no mode for 400 Gb/s takes over 24.0";
    assert!(
        far.blocked[0].reason.starts_with(reason),
        "{:?}",
        far.blocked
    );

    scenario.limits.max_carriers = 4;
    assert_eq!(solve(&scenario, Method::Flexible).channels.len(), 4);
}

#[test]
fn a_route_with_less_dispersion_is_found() {
    let mut mode = easy_mode(100.0, 50.0);
    mode.max_dispersion_ps_nm = Some(2_000.0);
    let mut scenario = with_modes(generate::ring(3, 2), [mode]);
    scenario.links[1..]
        .iter_mut()
        .for_each(|link| link.fiber.beta2_ps2_km = Some(-5.0));
    scenario.demands = vec![Demand::new("A", "B", 100.0)];
    for method in METHODS {
        assert_eq!(
            solve(&scenario, method).channels[0].route,
            ["A", "C", "B"],
            "{method}"
        );
    }
}

#[test]
fn a_demand_is_split_into_the_least_spectrum() {
    let modes = [
        easy_mode(100.0, 37.5),
        easy_mode(200.0, 50.0),
        easy_mode(400.0, 75.0),
    ];
    // By trying every multiset of the three modes.
    let least_ghz = |gbps: f64, most: usize| {
        let counts = crate::oracle::combinations(most + 1, 3)
            .filter(|counts| counts.iter().sum::<usize>() <= most);
        let total = |counts: &[usize], of: fn(&TransceiverMode) -> f64| -> f64 {
            counts
                .iter()
                .zip(&modes)
                .map(|(&count, mode)| count as f64 * of(mode))
                .sum()
        };
        let enough = counts.filter(|counts| total(counts, |mode| mode.gbps) >= gbps);
        enough
            .map(|counts| total(&counts, |mode| mode.slot_ghz))
            .fold(f64::INFINITY, f64::min)
    };
    for gbps in [50.0, 300.0, 500.0, 600.0, 700.0, 900.0, 1300.0] {
        let mut scenario = with_modes(one_link(2, &[gbps]), modes.clone());
        scenario.limits.max_carriers = 4;
        for method in [Method::Flexible, Method::Reach] {
            let plan = solve(&scenario, method);
            assert_near(plan.spectrum_ghz, least_ghz(gbps, 4), 1e-6);
            assert_near(
                plan.channels.iter().map(|channel| channel.gbps).sum(),
                gbps,
                1e-9,
            );
            assert_near(
                plan.any_routing_floor_ghz.unwrap(),
                least_ghz(gbps, 4),
                1e-5,
            );
        }
        // Only modes of up to 200 Gb/s fit the fixed grid.
        let fixed = solve(&scenario, Method::Fixed);
        assert_eq!(
            fixed.channels.len(),
            if gbps <= 800.0 {
                (gbps / 200.0).ceil() as usize
            } else {
                0
            }
        );
    }
}

#[test]
fn a_rate_beyond_every_mode_names_the_limit_to_raise() {
    let scenario = with_modes(one_link(2, &[500.0]), [easy_mode(200.0, 50.0)]);
    for method in METHODS {
        let plan = solve(&scenario, method);
        assert_eq!(plan.status, Status::Infeasible);
        assert!(
            plan.blocked[0]
                .reason
                .ends_with("raise limits.max_carriers to 3"),
            "{:?}",
            plan.blocked
        );
    }
}

#[test]
fn of_equally_wide_plans_the_cheaper_is_taken() {
    let mut dear = TransceiverMode::new("dear", 200.0, 40.0, 50.0, 8.0);
    dear.cost = Some(3.0);
    let modes = [dear, easy_mode(200.0, 50.0), easy_mode(100.0, 25.0)];
    let mut scenario = with_modes(one_link(2, &[200.0; 4]), modes);
    scenario.limits.max_carriers = 2;
    for method in [Method::Flexible, Method::Reach] {
        let plan = solve(&scenario, method);
        assert_near(plan.spectrum_ghz, 200.0, 1e-6);
        assert_eq!(
            (plan.transceiver_count, plan.transceiver_cost),
            (4, Some(4.0)),
            "{method}"
        );
    }
}

#[test]
fn a_demand_with_room_to_spare_keeps_one_carrier() {
    // Two narrow carriers take less than the one wide one, which only matters on the full link.
    let modes = [easy_mode(100.0, 25.0), easy_mode(200.0, 75.0)];
    let mut scenario = with_modes(generate::chain(3, 2), modes);
    scenario.demands = [("A", "B"), ("A", "B"), ("B", "C")]
        .map(|(from, to)| Demand::new(from, to, 200.0))
        .into();
    (scenario.limits.max_carriers, scenario.ordering) = (2, Ordering::Given);
    let plan = solve(&scenario, Method::Flexible);
    assert_near(plan.spectrum_ghz, 100.0, 1e-6);
    assert_eq!(
        plan.channels
            .iter()
            .map(|channel| channel.demand)
            .collect::<Vec<_>>(),
        [0, 0, 1, 1, 2]
    );
}

#[test]
fn a_demand_with_room_to_spare_takes_one_wide_carrier_for_four() {
    // Two or three carriers take more room than there is, so merging one at a time cannot get there.
    let modes = [easy_mode(100.0, 25.0), easy_mode(400.0, 150.0)];
    let mut scenario = with_modes(generate::chain(3, 2), modes);
    scenario.demands = [("A", "B"), ("A", "B"), ("A", "B"), ("B", "C")]
        .map(|(from, to)| Demand::new(from, to, 400.0))
        .into();
    scenario.limits.max_carriers = 4;
    for ordering in [Ordering::Given, Ordering::Optimize] {
        for band_ghz in [None, Some(300.0), Some(250.0)] {
            scenario.ordering = ordering;
            scenario.limits.enforce_band = band_ghz.is_some();
            scenario.limits.band_ghz = band_ghz.unwrap_or(4800.0);
            let plan = solve(&scenario, Method::Flexible);
            let on_full_link = if band_ghz == Some(250.0) { 2 } else { 3 };
            assert_near(plan.spectrum_ghz, 100.0 * on_full_link as f64, 1e-6);
            assert_eq!(plan.transceiver_count, 4 * on_full_link + 1, "{band_ghz:?}");
        }
    }
}

#[test]
fn carriers_of_one_demand_may_take_different_routes() {
    let mut scenario = with_modes(generate::ring(3, 1), [easy_mode(100.0, 50.0)]);
    scenario.demands = vec![Demand::new("A", "B", 200.0)];
    scenario.limits.max_carriers = 2;
    for method in METHODS {
        let plan = solve(&scenario, method);
        assert_near(plan.spectrum_ghz, 50.0, 1e-6);
        assert_near(plan.any_routing_floor_ghz.unwrap(), 50.0, 1e-6);
    }
}

#[test]
fn a_split_must_carry_the_whole_demand_on_few_enough_carriers() {
    let mut scenario = with_modes(one_link(2, &[300.0, 100.0]), [easy_mode(100.0, 50.0)]);
    scenario.limits.max_carriers = 3;
    let plan = solve(&scenario, Method::Flexible);
    assert_eq!(
        gridless::check(&scenario, &Plan::from_json(&plan.to_json()).unwrap()).unwrap(),
        []
    );

    let mut short = plan.clone();
    short.channels.remove(0);
    assert_eq!(fault_kinds(&scenario, &short), [FaultKind::Coverage]);
    short.channels[0].gbps = 200.0;
    assert_eq!(fault_kinds(&scenario, &short), [FaultKind::Mode]);
    scenario.limits.max_carriers = 2;
    assert_eq!(fault_kinds(&scenario, &plan), [FaultKind::Coverage]);
}

#[test]
fn bad_modes_are_refused_by_place() {
    let file = |transceivers: &str| {
        format!(r#"{{"transceivers": {transceivers}, "nodes": [], "links": [], "demands": []}}"#)
    };
    let mode = |more: &str| {
        format!(r#"[{{"name": "m", "gbps": 100, "symbol_rate_gbd": 32, "osnr_db": 12, {more}}}]"#)
    };
    let falling = r#""slot_ghz": 50, "dispersion_penalties": [
        {"dispersion_ps_nm": 10, "penalty_db": 1}, {"dispersion_ps_nm": 20, "penalty_db": 0}]"#;
    for (transceivers, start) in [
        (
            r#""openrodam""#.to_owned(),
            r#"transceivers: unknown value "openrodam"; did you mean "openroadm"?"#,
        ),
        ("[]".to_owned(), "transceivers: the list is empty"),
        (
            mode(r#""slot_ghz": 25"#),
            "transceivers[0].slot_ghz: is 25; enter a number from 32",
        ),
        (
            mode(falling),
            "transceivers[0].dispersion_penalties[1]: is out of order",
        ),
    ] {
        let error = Scenario::from_json(&file(&transceivers))
            .unwrap_err()
            .to_string();
        assert!(error.starts_with(start), "{error}");
    }
}
