//! ROADMs, ports, span powers, output limits and droop, against closed forms.

use gridless::plan::{self, FaultKind};
use gridless::scenario::{Demand, Link, Ordering, Roadm, Span, Spans, generate};
use gridless::{Method, Scenario, Status};

use crate::oracle::ASE;
use crate::{assert_near, one_link, solve};

fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// One channel of 200 Gb/s in PM-16QAM over two links, at a PSD of exactly 10 µW/GHz: 0.5 mW in 25 GBd.
fn lone_channel() -> Scenario {
    let mut scenario = generate::chain(3, 2);
    scenario.demands = vec![Demand::new("A", "C", 200.0)];
    scenario.demands[0].format = Some("PM-16QAM".to_owned());
    scenario.limits.max_psd_uw_ghz = 10.0;
    scenario
}

fn noise(scenario: &Scenario) -> f64 {
    10f64.powf(-solve(scenario, Method::Reach).channels[0].snr_db / 10.0)
}

#[test]
fn each_term_adds_its_textbook_noise() {
    let mut scenario = lone_channel();
    let line = 4.0 * ASE / 10.0;
    assert_near(noise(&scenario), line, 1e-7);

    // OSNR in 0.1 nm = 57.95 + input power in dBm - noise figure, and 25 GBd is twice 0.1 nm.
    scenario.roadm = Some(Roadm::default());
    let booster = 2.0 * 10f64.powf(-(57.95 + db(0.5) - 20.0 - 6.0) / 10.0);
    let line = line + 2.0 * booster;
    assert_near(noise(&scenario), line, 1e-5);

    (scenario.model.tx_osnr_db, scenario.model.add_drop_osnr_db) = (Some(40.0), Some(30.0));
    assert_near(noise(&scenario), line + 2.0 * (1e-4 + 1e-3), 1e-5);

    // Only the ports at the ends count, each with half.
    (
        scenario.nodes[1].add_drop_osnr_db,
        scenario.nodes[2].add_drop_osnr_db,
    ) = (Some(10.0), Some(40.0));
    let ends = 2.0 * (1e-4 + 0.5e-3 + 0.5e-4);
    assert_near(noise(&scenario), line + ends, 1e-5);

    scenario.model.droop = true;
    assert_near(
        noise(&scenario),
        line + line * line / 3.0 + line.powi(3) / 27.0 + ends,
        1e-5,
    );
}

#[test]
fn the_explanation_names_the_roadms_share_and_follows_the_route() {
    let mut scenario = lone_channel();
    (scenario.roadm, scenario.model.add_drop_osnr_db) = (Some(Roadm::default()), Some(30.0));
    let mut boosted = Span::new(50.0);
    boosted.power_offset_db = 2.0;
    scenario.links[1] = Link::with_spans("C", "B", 1);
    scenario.links[1].spans = Some(Spans::List(vec![Span::new(100.0), boosted]));
    let plan = solve(&scenario, Method::Reach);
    let explanation = plan::explain(&scenario, &plan, 0).unwrap();

    let total = noise(&scenario);
    let booster = 2.0 * 10f64.powf(-(57.95 + db(0.5) - 20.0 - 6.0) / 10.0);
    assert_near(explanation.booster_share, 2.0 * booster / total, 1e-3);
    assert_near(explanation.add_drop_share, 2e-3 / total, 1e-9);
    assert_near(
        explanation.ase_share + explanation.transceiver_share,
        1.0,
        1e-9,
    );

    // The second link is passed backwards, so its short span comes first.
    let expected = [
        (0.0, 0.0),
        (0.0, -20.0),
        (0.0, 0.0),
        (100.0, -22.0),
        (100.0, 0.0),
        (200.0, -22.0),
        (200.0, 0.0),
        (200.0, -20.0),
        (200.0, 2.0),
        (250.0, -9.0),
        (250.0, 0.0),
        (350.0, -22.0),
        (350.0, 0.0),
    ];
    assert_eq!(explanation.profile.len(), expected.len());
    for (point, (distance_km, level_db)) in explanation.profile.iter().zip(expected) {
        assert_near(point.distance_km, distance_km, 1e-9);
        assert_near(point.power_dbm, db(0.5) + level_db, 1e-9);
    }
    assert_near(explanation.profile[0].snr_db, -db(2e-3), 1e-9);
    assert_near(explanation.profile[12].snr_db, explanation.snr_db, 1e-9);
}

#[test]
fn the_profile_ends_at_the_snr_of_a_crowded_channel() {
    let mut scenario = crate::reference("chain-6-sci");
    scenario.model.droop = true;
    let plan = solve(&scenario, Method::Flexible);
    for (index, channel) in plan.channels.iter().enumerate() {
        let profile = plan::explain_channel(&scenario, &plan, index)
            .unwrap()
            .profile;
        assert_near(profile.last().unwrap().snr_db, channel.snr_db, 1e-9);
    }
}

#[test]
fn no_method_asks_more_of_an_amplifier_than_it_has() {
    let mut scenario = one_link(10, &[200.0; 12]);
    let mut spans = vec![Span::new(100.0); 10];
    spans[3].power_offset_db = 2.0;
    scenario.links[0].spans = Some(Spans::List(spans));
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let total_dbm = |plan: &gridless::Plan| {
            db(plan
                .channels
                .iter()
                .map(|c| 10f64.powf(c.power_dbm / 10.0))
                .sum())
        };
        scenario.fiber.max_output_dbm = None;
        let free = solve(&scenario, method);
        scenario.fiber.max_output_dbm = Some(8.0);
        let limited = solve(&scenario, method);
        assert!(total_dbm(&free) > 6.5, "{method}: {}", total_dbm(&free));
        assert!(
            limited.serves_all() && total_dbm(&limited) <= 6.0 + 1e-8,
            "{method}: {}",
            total_dbm(&limited)
        );
        let faults = gridless::check(&scenario, &free).unwrap();
        assert_eq!(
            faults.iter().map(|fault| fault.kind).collect::<Vec<_>>(),
            [FaultKind::Power]
        );
    }
}

#[test]
fn amplifiers_too_weak_for_any_plan_are_named() {
    let mut scenario = one_link(10, &[200.0; 12]);
    (scenario.fiber.max_output_dbm, scenario.ordering) = (Some(0.0), Ordering::Optimize);
    let plan = solve(&scenario, Method::Flexible);
    // Without interference, PM-QPSK needs least: 12 × 2 × 50 GBd × 7.03 × 10 ASE.
    let lack_db = db(12.0 * 2.0 * 50.0 * 7.03 * 10.0 * ASE * 1e-3);
    assert_eq!(plan.status, Status::Feasible);
    scenario.ordering = Ordering::Given;
    assert_eq!(
        solve(&scenario, Method::Flexible).status,
        Status::Infeasible
    );
    let expected = format!(r#"from "A" to "B" need {lack_db:.1} dB more power"#);
    assert!(plan.warnings[0].contains(&expected), "{:?}", plan.warnings);
}
