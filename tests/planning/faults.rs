//! Scenarios in which a search easily gives no plan, an invalid one or a needlessly poor one.

use gridless::scenario::{
    Catalogue, Demand, Link, Preset, Protection, ReservedRange, Transceivers, generate,
};
use gridless::{Method, Options, Plan, Scenario};

use crate::families::family;
use crate::reference::objections;
use crate::{assert_near, one_link, options, reference, solve};

#[track_caller]
fn checked(scenario: &Scenario, method: Method, effort: f64) -> Plan {
    let plan = gridless::solve(scenario, &options(method, 0.01, effort)).unwrap();
    assert!(!plan.channels.is_empty(), "{method}: {:?}", plan.warnings);
    assert_eq!(gridless::check(scenario, &plan).unwrap(), [], "{method}");
    plan
}

#[test]
fn small_cases_get_the_width_and_traffic_that_are_known_to_be_possible() {
    for (name, most_ghz, carried_gbps) in [
        ("more-carriers", 175.0, 14_000.0),
        ("blocked-in-empty-band", 50.0, 800.0),
        ("band-that-fits", 162.5, 3_000.0),
        ("not-spread", 50.0, 1_000.0),
        ("wide-when-blocked", 50.0, 200.0),
    ] {
        let plan = checked(&reference(&format!("faults/{name}")), Method::Flexible, 1.0);
        assert!(
            plan.spectrum_ghz <= most_ghz + 1e-3,
            "{name}: {}",
            plan.spectrum_ghz
        );
        assert_eq!(plan.carried_gbps, Some(carried_gbps), "{name}");
    }
}

#[test]
fn the_fixed_grid_reaches_its_floor_on_cost239() {
    let scenario = Preset::named("cost239").unwrap().scenario();
    let plan = gridless::solve(&scenario, &Options::new(Method::Fixed)).unwrap();
    assert_eq!((plan.spectrum_ghz, plan.overall_gap), (200.0, Some(0.0)));
}

#[test]
fn a_reserved_range_among_hundreds_of_demands_costs_about_its_width_at_any_effort() {
    let networks = [
        generate::ring(6, 3),
        Preset::named("nsfnet").unwrap().scenario(),
    ];
    for (mut scenario, seed) in networks.into_iter().cycle().zip(0..4) {
        scenario.demands = generate::random_traffic(
            &scenario.nodes,
            300 + 100 * seed,
            &[100.0, 200.0, 400.0],
            seed as u64,
        );
        for effort in [1e-9, 0.02] {
            scenario.limits.reserved = Default::default();
            let free_ghz = checked(&scenario, Method::Flexible, effort).spectrum_ghz;
            let mut range = ReservedRange::new(100.0 * seed as f64, 100.0 * seed as f64 + 12.5);
            range.link = (seed > 1).then_some(seed);
            scenario.limits.reserved.push(range).unwrap();
            let plan = checked(&scenario, Method::Flexible, effort);
            assert!(
                plan.serves_all() && plan.spectrum_ghz < 1.1 * free_ghz,
                "{seed}: {} for {free_ghz}",
                plan.spectrum_ghz
            );
            assert_eq!(objections(&scenario, &plan), None);
        }
    }
}

#[test]
fn large_scenarios_with_mixed_constraints_get_a_valid_plan_on_little_effort() {
    for (seed, mut scenario) in family("large", 0..8, Some(300)) {
        // The Python checker knows no catalogue by name.
        scenario.transceivers = scenario
            .transceivers
            .map(|it| Transceivers::Modes(it.modes().to_vec()));
        let plan = checked(&scenario, [Method::Flexible, Method::Reach][seed % 2], 0.02);
        assert_eq!(objections(&scenario, &plan), None, "{seed}");
    }
}

#[test]
fn on_a_large_mesh_the_flexible_plan_is_well_under_the_reach_tables_with_a_backup_too() {
    for (seed, mut scenario) in family("mesh", 0..2, Some(300)) {
        let plain_ghz = checked(&scenario, Method::Flexible, 0.2).spectrum_ghz;
        scenario.demands[0].protection = Some(Protection::Link);
        let [flexible_ghz, reach_ghz] =
            [Method::Flexible, Method::Reach].map(|it| checked(&scenario, it, 0.2).spectrum_ghz);
        assert!(
            flexible_ghz < 0.95 * reach_ghz,
            "{seed}: {flexible_ghz} against {reach_ghz}"
        );
        assert!(
            flexible_ghz < 1.1 * plain_ghz,
            "{seed}: {flexible_ghz} against {plain_ghz}"
        );
    }
}

#[test]
fn a_demand_is_spread_over_parallel_links() {
    for count in [2, 3] {
        let mut scenario = crate::lettered("AB 1", "AB 1200");
        scenario.links = vec![Link::with_spans("A", "B", 1); count];
        scenario.limits.max_carriers = count;
        // PM-64QAM has 12 b/s/Hz.
        assert_near(
            solve(&scenario, Method::Flexible).spectrum_ghz,
            100.0 / count as f64,
            1e-3,
        );
    }
}

#[test]
fn a_demand_gets_the_carriers_that_it_needs_while_the_plan_has_channels_to_spare() {
    // No mode carries over 800 Gb/s, and an equal share of 5,000 channels would be four.
    let mut scenario = generate::chain(21, 1);
    let hop = |index: usize| {
        Demand::new(
            &scenario.nodes[index % 20].name,
            &scenario.nodes[index % 20 + 1].name,
            100.0,
        )
    };
    scenario.demands = (0..1001).map(hop).collect();
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    (
        scenario.demands[7].gbps,
        scenario.limits.max_carriers,
        scenario.grid.fixed_spacing_ghz,
    ) = (4000.0, 8, 150.0);
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        assert!(checked(&scenario, method, 1e-9).serves_all(), "{method}");
    }
    scenario
        .demands
        .iter_mut()
        .for_each(|demand| demand.gbps = 4000.0);
    let plan = checked(&scenario, Method::Reach, 1e-9);
    assert!(
        plan.blocked[0].reason.contains("at most 5000 channels"),
        "{:?}",
        plan.blocked[0]
    );
}

#[test]
fn a_guard_band_does_not_empty_the_floor_of_a_demand_that_may_be_split() {
    assert!(solve(&reference("faults/empty-floor"), Method::Flexible).overall_gap < Some(0.51));
    for (max_carriers, guard_ghz) in [(2, 12.5), (4, 50.0), (64, 20.0)] {
        let mut scenario = one_link(1, &[120.0]);
        (scenario.limits.max_carriers, scenario.limits.guard_ghz) = (max_carriers, guard_ghz);
        // Some carrier has an equal share of the rate or more, at 12 b/s/Hz at most.
        let floor_ghz = solve(&scenario, Method::Flexible)
            .any_routing_floor_ghz
            .unwrap();
        assert!(
            floor_ghz >= 10.0 / max_carriers as f64 - 1e-6,
            "{floor_ghz}"
        );
    }
}
