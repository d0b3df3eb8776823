//! How a search reports, stops and fails.

use std::ops::ControlFlow;

use gridless::plan::Stop;
use gridless::scenario::{Ordering, generate};
use gridless::{Method, Options, Plan, Scenario, Status};

use crate::oracle::{ASE, KAPPA, MU};
use crate::{assert_near, one_link, options, reference, solve};

#[test]
fn every_reported_plan_is_valid_and_better_than_the_last() {
    let scenario = reference("chain-6");
    let (mut plans, mut bounds) = (Vec::<Plan>::new(), Vec::new());
    let last = gridless::solve_with(&scenario, &Options::default(), |progress| {
        plans.extend(progress.plan.filter(|_| progress.improved).cloned());
        bounds.extend(progress.plan.and_then(|plan| plan.lower_bound));
        ControlFlow::Continue(())
    });
    assert!(plans.len() >= 3 && plans.is_sorted_by(|a, b| a.objective > b.objective));
    assert!(
        plans
            .iter()
            .all(|plan| gridless::check(&scenario, plan).unwrap().is_empty())
    );
    assert!(bounds.is_sorted() && bounds[0] < bounds[bounds.len() - 1]);
    assert_eq!(last.unwrap().channels, plans[plans.len() - 1].channels);
}

#[test]
fn a_request_to_stop_returns_the_best_plan_so_far() {
    let (scenario, mut seen) = (reference("ring-11"), Vec::new());
    let plan = gridless::solve_with(&scenario, &Options::default(), |progress| {
        seen.extend(
            progress
                .plan
                .filter(|_| progress.improved)
                .map(|plan| plan.spectrum_ghz),
        );
        if seen.len() >= 2 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let plan = plan.unwrap();
    assert_eq!(
        (plan.stop, plan.status, seen.len(), plan.spectrum_ghz),
        (Stop::Request, Status::Feasible, 2, seen[1])
    );
}

#[test]
fn asking_once_is_enough_whenever_it_is_asked() {
    for asked_at in 1..40 {
        let mut calls = 0;
        let plan = gridless::solve_with(&reference("ring-11"), &Options::default(), |_| {
            calls += 1;
            if calls == asked_at {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        assert_eq!((plan.unwrap().stop, calls), (Stop::Request, asked_at));
    }
}

#[test]
fn a_long_search_that_is_stopped_early_has_its_floor() {
    let plan = gridless::solve_with(&reference("ring-20"), &Options::default(), |progress| {
        if progress.spent > 0.1 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })
    .unwrap();
    assert_eq!(plan.stop, Stop::Request);
    // Shortest routes take 2,000 hops on 40 fibres, and 100 Gb/s is no narrower than at 12 b/s/Hz.
    let least_load_ghz = 2000.0 / 40.0 * 100.0 / 12.0;
    assert!((least_load_ghz..plan.spectrum_ghz).contains(&plan.any_routing_floor_ghz.unwrap()));
}

#[test]
fn stopping_before_any_plan_claims_nothing() {
    let plan = gridless::solve_with(&reference("ring-11"), &Options::default(), |_| {
        ControlFlow::Break(())
    })
    .unwrap();
    assert_eq!(
        (plan.stop, plan.status, plan.objective),
        (Stop::Request, Status::Unknown, None)
    );

    let mut hurried = Options::default();
    hurried.time_limit_seconds = Some(1e-12);
    let plan = gridless::solve(&reference("ring-11"), &hurried).unwrap();
    assert_eq!((plan.stop, plan.status), (Stop::TimeLimit, Status::Unknown));
}

#[test]
fn the_smallest_budget_still_gives_a_valid_plan() {
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let mut scenario = reference("ring-11");
        scenario.ordering = gridless::scenario::Ordering::Optimize;
        let plan = gridless::solve(&scenario, &options(method, 0.01, 1e-9)).unwrap();
        assert_eq!(
            (plan.status, plan.stop),
            (Status::Feasible, Stop::Budget),
            "{method}"
        );
        assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
    }
}

#[test]
fn a_scenario_and_seed_give_one_plan() {
    let plan_for = |seed: u64| {
        let mut scenario = reference("nsfnet-free");
        scenario.seed = seed;
        gridless::solve(&scenario, &options(Method::Flexible, 0.01, 0.02))
            .unwrap()
            .channels
    };
    assert_eq!(plan_for(1), plan_for(1));
    assert_ne!(plan_for(1), plan_for(2));
}

#[test]
fn a_network_too_large_for_dense_steps_gets_a_plan_and_a_useful_bound() {
    let scenario = one_link(10, &[100.0; 420]);
    let plan = gridless::solve(&scenario, &options(Method::Flexible, 0.01, 0.5)).unwrap();
    assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
    // Without interference, PM-64QAM would do for all.
    assert!(
        plan.lower_bound.unwrap() > 420.0 * 100.0 / 12.0 + 1.0,
        "{:?}",
        plan.lower_bound
    );
    let by_reach = solve(&scenario, Method::Reach);
    assert!(
        plan.spectrum_ghz < by_reach.spectrum_ghz,
        "{} against {}",
        plan.spectrum_ghz,
        by_reach.spectrum_ghz
    );
}

#[test]
fn an_impossible_demand_is_named_with_what_it_lacks() {
    let mut scenario = one_link(200, &[400.0, 10.0]);
    scenario.model.sci = true;
    let snr = 1.0 / (1.5 * 200.0 * (2.0 * ASE * ASE * MU * (KAPPA * 200.0 * 200.0).asinh()).cbrt());
    let plan = solve(&scenario, Method::Flexible);
    assert_eq!(
        (plan.status, plan.blocked.len(), plan.blocked[0].demand),
        (Status::Infeasible, 1, 0)
    );
    let expected = format!("A to B lacks {:.2} dB", 10.0 * (3.52 / snr).log10());
    assert!(
        plan.blocked[0].reason.starts_with(&expected),
        "{expected}: {:?}",
        plan.blocked
    );
    assert_eq!(plan.channels[0].demand, 1);
}

#[test]
fn channels_with_almost_nothing_to_spare_are_moved_far_apart() {
    for slot_ghz in [0.0, 12.5] {
        let mut scenario = one_link(100, &[100.0; 3]);
        scenario.limits.max_psd_uw_ghz = 100.0 * ASE * 3.52 * 1.0005;
        scenario.grid.slot_ghz = slot_ghz;
        let plan = solve(&scenario, Method::Flexible);
        assert!(plan.serves_all() && plan.spectrum_ghz > 4800.0, "{plan:?}");
    }
}

#[test]
fn without_a_weight_on_spectrum_the_plan_fills_the_band() {
    let mut scenario = generate::tandem(6, 200.0, 2);
    (scenario.weights.spectrum, scenario.limits.band_ghz) = (0.0, 1000.0);
    let plan = solve(&scenario, Method::Flexible);
    assert_near(plan.spectrum_ghz, 1000.0, 1.0);
    assert!(
        plan.warnings[0].starts_with("Spectrum has no weight"),
        "{:?}",
        plan.warnings
    );
}

#[test]
fn no_traffic_needs_no_spectrum() {
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let plan = solve(&Scenario::default(), method);
        assert_eq!((plan.status, plan.spectrum_ghz), (Status::Optimal, 0.0));
    }
}

#[test]
fn bad_options_are_refused() {
    let refusal = |gap, effort| {
        gridless::solve(
            &one_link(1, &[100.0]),
            &options(Method::Flexible, gap, effort),
        )
        .unwrap_err()
    };
    assert_eq!(refusal(f64::NAN, 1.0).place, "gap");
    assert_eq!(refusal(0.01, 0.0).place, "effort");
}

#[test]
fn a_time_limit_that_is_far_away_ends_no_search() {
    for (seed, mut scenario) in crate::families::family("ordinary", 0..12, None) {
        scenario.ordering = [Ordering::Given, Ordering::Grouped, Ordering::FirstFit][seed % 3];
        scenario.limits.max_carriers = 1;
        let mut options = Options::new([Method::Flexible, Method::Reach][seed % 2]);
        (options.time_limit_seconds, options.effort, options.gap) = (Some(1e5), Some(0.05), 0.05);
        let plan = gridless::solve(&scenario, &options).unwrap();
        assert_ne!(plan.stop, Stop::TimeLimit, "seed {seed}");
    }
    let mut options = Options::default();
    (options.time_limit_seconds, options.gap) = (Some(1e5), 0.03);
    let plan = gridless::solve(&reference("ring-11"), &options).unwrap();
    assert_eq!(
        (plan.status, plan.any_routing_floor_ghz.is_some()),
        (Status::Optimal, true)
    );
}
