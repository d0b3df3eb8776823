//! What must hold between the plans of related scenarios, on seeded families.

use gridless::scenario::{Demand, Link, Node, Ordering, Preset, Protection, ReservedRange};
use gridless::{Method, Plan, Scenario, Status};

use crate::families::family;
use crate::options;

const METHODS: [Method; 3] = [Method::Flexible, Method::Fixed, Method::Reach];

fn solve(scenario: &Scenario, method: Method) -> Plan {
    let plan = gridless::solve(scenario, &options(method, 0.01, 0.02)).unwrap();
    assert!(
        plan.status != Status::Optimal || plan.blocked.is_empty(),
        "{}",
        scenario.to_json()
    );
    plan
}

fn scenarios() -> impl Iterator<Item = (String, Scenario)> {
    ["ordinary", "delicate"].into_iter().flat_map(|name| {
        let all = family(name, 100..130, None).into_iter();
        all.map(move |(seed, scenario)| (format!("{name} {seed}"), scenario))
    })
}

/// Returns whether `rival` is valid in `scenario` as a plan of the same method, and so was compared.
#[track_caller]
fn assert_no_worse(scenario: &Scenario, plan: &Plan, rival: &Plan, context: &str) -> bool {
    let mut rival = rival.clone();
    rival.method = plan.method;
    let (rival, faults) = gridless::plan::evaluate(scenario, &rival).unwrap();
    let figures = |plan: &Plan| (plan.carried_gbps.unwrap_or(0.0), plan.spectrum_ghz);
    let ((gbps, ghz), (rival_gbps, rival_ghz)) = (figures(plan), figures(&rival));
    // The fixed grid may light failing channels beside the traffic that it carries.
    let counts = faults.is_empty() && !rival.channels.is_empty() && plan.failing_channels == 0;
    // Margins and transceivers have small weights, and may be worth a sliver of spectrum.
    assert!(
        !counts
            || gbps > rival_gbps + 1e-6
            || gbps > rival_gbps - 1e-6 && ghz <= rival_ghz * 1.0005,
        "{context}, {}: {gbps} Gb/s in {ghz} GHz, against {rival_gbps} in {rival_ghz}",
        plan.method
    );
    counts
}

#[test]
fn the_flexible_plan_is_never_worse_than_a_fixed_or_a_reach_plan() {
    let mut compared = 0;
    for (name, mut scenario) in scenarios() {
        scenario.ordering = Ordering::Optimize;
        let [flexible, baselines @ ..] = METHODS.map(|method| solve(&scenario, method));
        for baseline in baselines {
            compared += usize::from(assert_no_worse(&scenario, &flexible, &baseline, &name));
        }
    }
    assert!(compared > 80, "{compared}");
}

#[test]
fn allowing_more_carriers_costs_nothing() {
    let mut compared = 0;
    for ((name, mut scenario), turn) in scenarios().zip(0..) {
        let limits = [[1, 2], [2, 4], [3, 8], [1, 64], [4, 9]][turn / 3 % 5];
        let [fewer, more] = limits.map(|max_carriers| {
            scenario.limits.max_carriers = max_carriers;
            solve(&scenario, METHODS[turn % 3])
        });
        compared += usize::from(assert_no_worse(&scenario, &more, &fewer, &name));
    }
    assert!(compared > 35, "{compared}");
}

#[test]
fn a_band_that_the_plan_fits_costs_nothing() {
    let mut compared = 0;
    for ((name, mut scenario), turn) in scenarios().zip(0..) {
        (scenario.limits.enforce_band, scenario.limits.band_ghz) = (false, 4800.0);
        let free = solve(&scenario, METHODS[turn % 3]);
        if free.failing_channels == 0 && !free.channels.is_empty() {
            (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, free.spectrum_ghz);
            compared += usize::from(assert_no_worse(
                &scenario,
                &solve(&scenario, free.method),
                &free,
                &name,
            ));
        }
    }
    assert!(compared > 40, "{compared}");
}

/// Adds three nodes that are linked only to each other.
fn add_triangle(scenario: &mut Scenario) {
    scenario.nodes.extend(["x", "y", "z"].map(Node::new));
    let links = [("x", "y"), ("y", "z"), ("z", "x")];
    scenario
        .links
        .extend(links.map(|(from, to)| Link::with_spans(from, to, 1)));
}

#[test]
fn a_reserved_range_on_a_link_that_nothing_uses_costs_nothing() {
    let mut compared = 0;
    for ((name, mut scenario), turn) in scenarios().zip(0..) {
        scenario.limits.reserved = Default::default();
        add_triangle(&mut scenario);
        let free = solve(&scenario, METHODS[turn % 3]);
        let mut range = ReservedRange::new(0.0, 400.0);
        range.link = Some(scenario.links.len() - 1);
        scenario.limits.reserved.push(range).unwrap();
        compared += usize::from(assert_no_worse(
            &scenario,
            &solve(&scenario, free.method),
            &free,
            &name,
        ));
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn protecting_a_demand_elsewhere_leaves_a_set_order_as_wide() {
    let presets = ["ring-11", "chain-6"].map(|name| Preset::named(name).unwrap().scenario());
    let small = family("small", 0..10, None)
        .into_iter()
        .map(|(_, scenario)| scenario);
    for mut scenario in presets.into_iter().chain(small) {
        add_triangle(&mut scenario);
        scenario.demands.push(Demand::new("x", "y", 10.0));
        for ordering in [Ordering::Grouped, Ordering::Given] {
            scenario.ordering = ordering;
            let [plain, protected] = [None, Some(Protection::Link)].map(|protection| {
                scenario.demands.last_mut().unwrap().protection = protection;
                gridless::solve(&scenario, &options(Method::Flexible, 0.01, 0.2)).unwrap()
            });
            assert!(plain.serves_all() && protected.serves_all());
            // Each is solved to a gap of 1%.
            crate::assert_near(
                protected.spectrum_ghz,
                plain.spectrum_ghz,
                0.01 * plain.spectrum_ghz,
            );
        }
    }
}
