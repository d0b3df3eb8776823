//! The ceiling on traffic in a hard band, against every subset, route, order and format of small networks.

use gridless::scenario::{Demand, Protection, ReservedRange, Roadm};
use gridless::{Method, Options, Scenario, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::floor::{least_ghz, random_triangle, real_modes, routes};
use crate::oracle::combinations;
use crate::{one_link, options, solve};

/// The traffic and the least width of each subset of the demands, planned without any constraint.
/// On a triangle, a protected demand takes both of its routes.
fn subsets(scenario: &Scenario, method: Method) -> Vec<(f64, f64)> {
    let subset = |picks: Vec<usize>| {
        let chosen = || {
            scenario
                .demands
                .iter()
                .zip(&picks)
                .filter(|(_, pick)| **pick == 1)
                .map(|(demand, _)| demand)
        };
        let mut lightpaths: Vec<Demand> = Vec::new();
        for demand in chosen() {
            if demand.protection.is_none() {
                lightpaths.push(demand.clone());
            }
            for route in routes(demand)
                .into_iter()
                .filter(|_| demand.protection.is_some())
            {
                let mut pinned = demand.clone();
                (pinned.route, pinned.protection) = (Some(route), None);
                lightpaths.push(pinned);
            }
        }
        (
            chosen().map(|demand| demand.gbps).sum(),
            least_ghz(scenario, &lightpaths, method),
        )
    };
    combinations(2, scenario.demands.len())
        .skip(1)
        .map(subset)
        .collect()
}

/// `reserved_ghz` at the bottom of every fibre only moves a plan up.
fn ceiling_holds(method: Method, reserved_ghz: f64, change: impl Fn(&mut Scenario, &mut Pcg64)) {
    let (mut cases, mut tight, mut best) = (0, 0, 0);
    for seed in 0..4 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut scenario = random_triangle(&mut random);
        change(&mut scenario, &mut random);
        let subsets = subsets(&scenario, method);
        // Each band is just wide enough for some subset, where a false ceiling would show.
        for &(_, width_ghz) in subsets
            .iter()
            .filter(|(_, width_ghz)| width_ghz.is_finite())
        {
            let fitting = subsets
                .iter()
                .filter(|(_, other_ghz)| *other_ghz <= width_ghz);
            let most_gbps = fitting.map(|(gbps, _)| *gbps).fold(0.0, f64::max);
            let mut banded = scenario.clone();
            (banded.limits.band_ghz, banded.limits.enforce_band) =
                (width_ghz + reserved_ghz + 1e-6, true);
            if reserved_ghz > 0.0 {
                banded
                    .limits
                    .reserved
                    .push(ReservedRange::new(0.0, reserved_ghz))
                    .unwrap();
            }
            let plan = solve(&banded, method);
            let ceiling_gbps = plan.carried_ceiling_gbps.unwrap();
            assert!(
                ceiling_gbps >= most_gbps,
                "{ceiling_gbps} is under {most_gbps}: {}",
                banded.to_json()
            );
            cases += 1;
            tight += usize::from(ceiling_gbps == most_gbps && most_gbps < plan.offered_gbps);
            best += usize::from(plan.carried_gbps.unwrap() >= most_gbps);
        }
    }
    assert!(
        tight > 0 && 4 * best >= 3 * cases,
        "of {cases} cases, {tight} are tight and {best} carry the most"
    );
}

#[test]
fn the_papers_model() {
    ceiling_holds(Method::Flexible, 0.0, |_, _| ());
}

#[test]
fn a_reserved_range_with_slots() {
    ceiling_holds(Method::Flexible, 25.0, |scenario, _| {
        (scenario.grid.slot_ghz, scenario.limits.guard_ghz) = (6.25, 3.0)
    });
}

#[test]
fn a_line_system_with_real_modes_and_guard_bands() {
    ceiling_holds(Method::Flexible, 0.0, |scenario, random| {
        real_modes(scenario);
        (scenario.roadm, scenario.model.sci, scenario.model.droop) =
            (Some(Roadm::default()), true, true);
        scenario.limits.guard_ghz = random.random_range(0.0..10.0);
    });
}

#[test]
fn a_protected_demand() {
    ceiling_holds(Method::Flexible, 0.0, |scenario, _| {
        scenario.demands.remove(0);
        scenario.demands[0].protection = Some(Protection::Link);
        scenario.links[1].one_way = false;
        scenario
            .formats
            .insert(0, gridless::scenario::Format::new("Sturdy", 1.0, 1.0));
    });
}

#[test]
fn the_fixed_grid() {
    ceiling_holds(Method::Fixed, 50.0, |scenario, _| {
        scenario.formats = gridless::scenario::Format::standard()
    });
}

#[test]
fn free_spectrum_counts_only_for_carriers_that_fit_its_pieces() {
    // Two pieces of 40 GHz. In PM-64QAM the demands take 25 and 50 GHz.
    let mut link = one_link(1, &[300.0, 600.0]);
    (link.limits.band_ghz, link.limits.enforce_band) = (100.0, true);
    link.limits
        .reserved
        .push(ReservedRange::new(40.0, 60.0))
        .unwrap();
    let plan = solve(&link, Method::Flexible);
    assert_eq!(
        (plan.carried_gbps, plan.carried_ceiling_gbps),
        (Some(300.0), Some(300.0))
    );
    link.limits.max_carriers = 2;
    assert_eq!(
        solve(&link, Method::Flexible).carried_ceiling_gbps,
        Some(900.0)
    );
}

#[test]
fn a_short_link_carries_what_its_densest_format_fits() {
    // PM-64QAM takes 25 GHz for 300 Gb/s, and works over one span.
    let mut link = one_link(1, &[300.0; 7]);
    (link.limits.band_ghz, link.limits.enforce_band) = (110.0, true);
    for (method, carried_gbps, width_ghz) in [
        (Method::Flexible, 1200.0, 100.0),
        (Method::Reach, 1200.0, 100.0),
        (Method::Fixed, 600.0, 100.0),
    ] {
        let plan = solve(&link, method);
        assert_eq!(
            (plan.carried_gbps, plan.carried_ceiling_gbps),
            (Some(carried_gbps), Some(carried_gbps)),
            "{method}"
        );
        assert!(
            (plan.spectrum_ghz - width_ghz).abs() < 1.0 && plan.status == Status::Infeasible,
            "{plan:?}"
        );
        let names_fiber =
            |reason: &str| reason.starts_with("no room") && reason.contains(r#"from "A" to "B""#);
        assert!(
            plan.blocked
                .iter()
                .all(|blocked| names_fiber(&blocked.reason)),
            "{:?}",
            plan.blocked
        );
    }
}

#[test]
fn a_band_that_the_plan_keeps_anyway_does_not_change_it() {
    for name in ["chain-6", "ring-7"] {
        let mut scenario = gridless::scenario::Preset::named(name).unwrap().scenario();
        for method in [Method::Flexible, Method::Fixed] {
            let options: Options = options(method, 0.01, 0.05);
            (scenario.limits.band_ghz, scenario.limits.enforce_band) = (4800.0, false);
            let free = gridless::solve(&scenario, &options).unwrap();
            (scenario.limits.band_ghz, scenario.limits.enforce_band) = (free.spectrum_ghz, true);
            let held = gridless::solve(&scenario, &options).unwrap();
            assert!(
                held.serves_all() && held.objective <= free.objective,
                "{name} {method}"
            );
            assert_eq!(held.carried_ceiling_gbps, held.carried_gbps);
        }
    }
}

#[test]
fn an_overflow_names_the_key_that_prevents_it() {
    let mut link = one_link(1, &[300.0; 7]);
    link.limits.band_ghz = 110.0;
    assert!(solve(&link, Method::Flexible).warnings[0].contains("limits.enforce_band"));
}
