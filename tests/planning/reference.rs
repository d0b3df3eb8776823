//! The reference scenarios, against BONMIN's best plans and the Python checker.

use std::process::Command;

use gridless::scenario::{Catalogue, Link, Preset, Roadm, Span, Spans, Transceivers};
use gridless::{Method, Options, Plan, Scenario, Status};

use crate::{options, project_file, reference};

/// What `tests/reference/check_plan.py` objects to.
pub fn objections(scenario: &Scenario, plan: &Plan) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("scenario.json", scenario.to_json()),
        ("plan.json", plan.to_json()),
    ]
    .map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let mut command = Command::new("python3");
    let output = command
        .arg("-B")
        .arg(project_file("tests/reference/check_plan.py"))
        .args(files)
        .output()
        .unwrap();
    (!output.status.success())
        .then(|| String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned())
}

#[test]
fn plans_match_the_best_known_and_bounds_stay_below_them() {
    for (name, best_known) in [
        ("chain-6", 292.992),
        ("chain-6-sci", 310.433),
        ("chain-20", 966.685),
        ("chain-38", 1500.018),
        ("chain-43", 825.496),
        ("ring-5", 25.018),
        ("ring-7", 65.027),
    ] {
        let scenario = reference(name);
        let plan = gridless::solve(&scenario, &Options::default()).unwrap();
        assert_eq!(objections(&scenario, &plan), None, "{name}");
        assert_eq!(plan.status, Status::Optimal, "{name}");
        assert!(
            plan.objective.unwrap() <= 1.01 * best_known,
            "{name}: {:?}",
            plan.objective
        );
        assert!(
            plan.lower_bound.unwrap() <= best_known,
            "{name}: {:?}",
            plan.lower_bound
        );
    }
}

#[test]
fn a_gap_of_a_hundredth_of_a_percent_is_proved() {
    let plan =
        gridless::solve(&reference("chain-6"), &options(Method::Flexible, 1e-4, 1.0)).unwrap();
    assert_eq!(plan.status, Status::Optimal);
    assert!(
        plan.lower_bound.unwrap() <= 292.992 && plan.objective.unwrap() <= 292.992 * 1.0001,
        "{plan:?}"
    );
}

#[test]
fn ring_11_beats_bonmins_best() {
    let plan =
        gridless::solve(&reference("ring-11"), &options(Method::Flexible, 0.01, 0.1)).unwrap();
    assert!(plan.objective.unwrap() <= 185.146, "{:?}", plan.objective);
    // Ipopt's value of the relaxation, less the tolerance of ours.
    assert!(
        plan.lower_bound.unwrap() >= 178.50 * 0.995,
        "{:?}",
        plan.lower_bound
    );
}

#[test]
fn the_checker_accepts_every_method_and_slot_width() {
    let names = "chain-6 chain-6-sci chain-20 chain-38 chain-43 ring-5 ring-7 ring-11 ring-20 nsfnet nsfnet-free";
    let slots = [0.0, 3.125, 6.25, 12.5];
    let runs = slots
        .iter()
        .flat_map(|&slot_ghz| [(Method::Flexible, slot_ghz), (Method::Reach, slot_ghz)]);
    for (method, slot_ghz) in runs.chain([(Method::Fixed, 0.0)]) {
        let mut checked = 0;
        for name in names.split(' ') {
            let mut scenario = reference(name);
            scenario.grid.slot_ghz = slot_ghz;
            let plan = gridless::solve(&scenario, &options(method, 0.01, 0.01)).unwrap();
            if method != Method::Fixed || plan.worst_margin_db >= Some(0.0) {
                assert!(!plan.channels.is_empty(), "{name} {method} {slot_ghz}");
                assert_eq!(
                    objections(&scenario, &plan),
                    None,
                    "{name} {method} {slot_ghz}"
                );
                checked += 1;
            }
        }
        assert!(checked >= 6, "{method}: only {checked} plans were valid");
    }
}

/// Every term of the line system at once, on listed spans and a parallel link.
fn line_system(transceivers: Option<Catalogue>) -> Scenario {
    let mut scenario = reference("chain-6-sci");
    let span = |index: u32| {
        let mut span = Span::new(60.0 + 9.0 * f64::from(index));
        (span.power_offset_db, span.input_loss_db) = (f64::from(index) / 2.0 - 1.0, 0.5);
        span.noise_figure_db = index.is_multiple_of(2).then_some(5.5);
        span.beta2_ps2_km = (index == 1).then_some(-6.0);
        span.max_output_dbm = (index == 3).then_some(11.0);
        span
    };
    scenario.links[0].spans = Some(Spans::List((0..5).map(span).collect()));
    scenario.links[1].roadm.insert(Roadm::default()).loss_db = 17.0;
    scenario.links.push(Link::with_length("B", "A", 430.0));
    for (route, links) in [(vec!["A", "B", "C"], vec![2, 1]), (vec!["A", "B"], vec![2])] {
        let demand = scenario
            .demands
            .iter_mut()
            .find(|demand| demand.route.as_ref().unwrap() == &route);
        demand.unwrap().links = Some(links);
    }
    (scenario.roadm, scenario.fiber.max_output_dbm) = (Some(Roadm::default()), Some(14.0));
    (scenario.model.tx_osnr_db, scenario.model.add_drop_osnr_db) = (Some(36.0), Some(38.0));
    (
        scenario.model.droop,
        scenario.model.manakov,
        scenario.model.transceiver_snr_db,
    ) = (true, true, Some(30.0));
    (
        scenario.nodes[1].add_drop_osnr_db,
        scenario.limits.max_carriers,
    ) = (Some(33.0), 3);
    scenario.transceivers =
        transceivers.map(|catalogue| Transceivers::Modes(catalogue.modes().to_vec()));
    scenario
}

#[test]
fn the_checker_accepts_plans_for_a_line_system() {
    let presets = ["nsfnet-openroadm", "coronet-conus-openzr"].map(|name| {
        let mut scenario = Preset::named(name).unwrap().scenario();
        scenario.transceivers = scenario
            .transceivers
            .map(|named| Transceivers::Modes(named.modes().to_vec()));
        scenario
    });
    for scenario in [line_system(None), line_system(Some(Catalogue::OpenRoadm))]
        .iter()
        .chain(&presets)
    {
        for method in [Method::Flexible, Method::Fixed, Method::Reach] {
            let plan = gridless::solve(scenario, &options(method, 0.01, 0.05)).unwrap();
            assert!(plan.channels.len() >= 16, "{} {method}", scenario.name);
            assert_eq!(
                objections(scenario, &plan),
                None,
                "{} {method}",
                scenario.name
            );
        }
    }
}

#[test]
fn the_checker_notices_an_overloaded_amplifier_and_a_barred_mode() {
    let scenario = line_system(Some(Catalogue::OpenRoadm));
    let plan = crate::solve(&scenario, Method::Flexible);
    let mut weaker = scenario.clone();
    weaker.fiber.max_output_dbm = Some(0.0);
    assert!(
        objections(&weaker, &plan)
            .unwrap()
            .contains("more power than its amplifiers have")
    );
    let mut dispersive = scenario.clone();
    dispersive.fiber.beta2_ps2_km = -200.0;
    assert!(
        objections(&dispersive, &plan)
            .unwrap()
            .contains("SNR is inf dB short")
    );
}

#[test]
fn the_checker_notices_a_weakened_channel() {
    let scenario = reference("chain-6");
    let mut plan = gridless::solve(&scenario, &Options::default()).unwrap();
    plan.channels[3].psd_uw_ghz *= 0.9;
    assert!(
        objections(&scenario, &plan)
            .unwrap()
            .contains("demand 3: SNR is")
    );
}
