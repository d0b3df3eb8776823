//! A solve on several cores.

use std::ops::ControlFlow;

use gridless::plan::Stop;
use gridless::scenario::Preset;
use gridless::{Method, Plan, Progress, Scenario};

use crate::options;

fn solve(
    scenario: &Scenario,
    method: Method,
    threads: usize,
    observe: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Plan {
    let mut options = options(method, 0.01, 0.03);
    options.threads = Some(threads);
    let mut plan = gridless::solve_with(scenario, &options, observe).unwrap();
    plan.seconds = 0.0;
    plan
}

#[test]
fn the_plan_is_the_same_on_any_number_of_cores_and_no_report_steps_back() {
    let presets = ["ring-7", "cost239", "nsfnet-openroadm"]
        .map(|name| Preset::named(name).unwrap().scenario());
    let mut in_band = presets[1].clone();
    (in_band.limits.enforce_band, in_band.limits.band_ghz) = (true, 150.0);
    for scenario in presets.iter().chain([&in_band]) {
        for method in [Method::Flexible, Method::Fixed, Method::Reach] {
            let [one, two, many] = [1, 2, 16].map(|threads| {
                let mut last: Option<Plan> = None;
                solve(scenario, method, threads, |progress| {
                    if let Some(plan) = progress.plan.filter(|_| progress.improved) {
                        let steps_back = |old: Plan| {
                            plan.carried_gbps < old.carried_gbps
                                || plan.carried_gbps == old.carried_gbps
                                    && plan.spectrum_ghz > old.spectrum_ghz + 0.1
                        };
                        assert!(
                            !last.replace(plan.clone()).is_some_and(steps_back),
                            "{}, {method}",
                            scenario.name
                        );
                    }
                    ControlFlow::Continue(())
                })
            });
            assert!(one == two && one == many, "{}, {method}", scenario.name);
        }
    }
}

#[test]
fn a_request_stops_every_search_and_keeps_a_plan() {
    for threads in [1, 2] {
        let stop = |progress: &Progress| {
            if progress.plan.is_some() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let plan = solve(
            &Preset::named("nsfnet").unwrap().scenario(),
            Method::Flexible,
            threads,
            stop,
        );
        assert!(plan.stop == Stop::Request && plan.serves_all(), "{threads}");
    }
}
