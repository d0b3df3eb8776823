//! A solve on several cores.

use std::ops::ControlFlow;

use gridless::plan::Stop;
use gridless::scenario::Preset;
use gridless::{Method, Plan, Progress};

use crate::options;

fn solve(name: &str, threads: usize, observe: impl FnMut(&Progress) -> ControlFlow<()>) -> Plan {
    let mut options = options(Method::Flexible, 0.01, 0.03);
    options.threads = Some(threads);
    let mut plan =
        gridless::solve_with(&Preset::named(name).unwrap().scenario(), &options, observe).unwrap();
    plan.seconds = 0.0;
    plan
}

#[test]
fn the_plan_is_the_same_on_any_number_of_cores_and_no_report_steps_back() {
    for name in ["ring-5", "ring-7", "cost239", "nsfnet-openroadm"] {
        let [one, two, many] = [1, 2, 16].map(|threads| {
            let mut widest_ghz = f64::INFINITY;
            solve(name, threads, |progress| {
                let width_ghz = progress.plan.map_or(widest_ghz, |plan| plan.spectrum_ghz);
                assert!(
                    width_ghz <= widest_ghz + 0.1,
                    "{name}: {width_ghz} after {widest_ghz}"
                );
                widest_ghz = width_ghz;
                ControlFlow::Continue(())
            })
        });
        assert!(one == two && one == many, "{name}");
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
        let plan = solve("nsfnet", threads, stop);
        assert!(plan.stop == Stop::Request && plan.serves_all(), "{threads}");
    }
}
