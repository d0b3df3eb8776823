//! 1+1 protection.

use gridless::plan::{FaultKind, evaluate};
use gridless::scenario::{Demand, Link, Ordering, Protection, generate};
use gridless::{Method, Scenario, Status};

use crate::{assert_near, lettered, solve};

fn protected(
    nodes: usize,
    links: &[(&str, &str, u32)],
    to: &str,
    protection: Protection,
) -> Scenario {
    let mut scenario = generate::chain(nodes, 1);
    scenario.links = links
        .iter()
        .map(|&(from, to, spans)| Link::with_spans(from, to, spans))
        .collect();
    scenario.demands = vec![Demand::new("A", to, 100.0)];
    scenario.demands[0].protection = Some(protection);
    scenario
}

/// The shortest route, A–B–C–D, leaves no other.
fn trap() -> Scenario {
    protected(
        4,
        &[
            ("A", "B", 1),
            ("B", "C", 1),
            ("C", "D", 1),
            ("A", "C", 3),
            ("B", "D", 4),
        ],
        "D",
        Protection::Node,
    )
}

/// Two triangles that meet at C.
fn bow_tie(protection: Protection) -> Scenario {
    protected(
        5,
        &[
            ("A", "B", 1),
            ("B", "C", 1),
            ("A", "C", 1),
            ("C", "D", 1),
            ("D", "E", 1),
            ("C", "E", 1),
        ],
        "E",
        protection,
    )
}

#[test]
fn the_shortest_route_does_not_trap_its_backup() {
    for ordering in [Ordering::Given, Ordering::Optimize] {
        for method in [Method::Flexible, Method::Fixed, Method::Reach] {
            let mut scenario = trap();
            scenario.ordering = ordering;
            let plan = solve(&scenario, method);
            let routes: Vec<_> = plan
                .channels
                .iter()
                .map(|channel| (channel.route.concat(), channel.is_backup()))
                .collect();
            assert_eq!(
                routes,
                [("ACD".to_owned(), false), ("ABD".to_owned(), true)],
                "{method}"
            );
            assert_eq!(plan.carried_gbps, Some(100.0));
        }
    }
}

#[test]
fn without_a_pair_the_reason_names_what_every_route_needs() {
    let reason = |scenario: &Scenario| {
        let plan = solve(scenario, Method::Flexible);
        assert_eq!(plan.status, Status::Infeasible);
        plan.blocked[0].reason.clone()
    };
    assert!(solve(&bow_tie(Protection::Link), Method::Flexible).serves_all());
    assert!(reason(&bow_tie(Protection::Node)).contains(r#"every route passes the node "C""#));
    let mut bridged = bow_tie(Protection::Link);
    bridged.links.remove(3);
    assert!(reason(&bridged).contains(r#"every route needs the link between "C" and "E""#));
    let mut pinned = trap();
    pinned.demands[0].links = Some(vec![0, 1, 2]);
    assert!(reason(&pinned).contains("unpin it"));
}

#[test]
fn on_a_ring_both_ways_are_held() {
    // Each demand and its backup fill the ring once, half of it each way: 3 slots on every fibre.
    let mut ring = generate::ring(3, 1);
    ring.demands = generate::all_pairs(&ring.nodes, 100.0);
    ring.demands
        .iter_mut()
        .for_each(|demand| demand.protection = Some(Protection::Link));
    let plan = solve(&ring, Method::Fixed);
    assert_eq!(plan.channels.len(), 12);
    assert_near(plan.any_routing_floor_ghz.unwrap(), 150.0, 1e-9);
}

#[test]
fn the_verifier_refuses_a_missing_backup_and_a_shared_node() {
    let mut plan = solve(&bow_tie(Protection::Link), Method::Flexible);
    let faults = |scenario: &Scenario, plan: &gridless::Plan| evaluate(scenario, plan).unwrap().1;
    assert_eq!(
        faults(&bow_tie(Protection::Node), &plan)[0].message,
        r#"its working and backup routes share the node "C""#
    );
    plan.channels.pop();
    assert_eq!(
        faults(&bow_tie(Protection::Link), &plan)[0].kind,
        FaultKind::Protection
    );
}

#[test]
fn a_plan_that_leaves_a_protected_demand_out_is_not_optimal() {
    // The only backup is too long for any format.
    let mut scenario = lettered("AB 2, BC 2, AC 600", "AB 400");
    scenario.model.sci = true;
    scenario.demands[0].protection = Some(Protection::Link);
    let plan = solve(&scenario, Method::Flexible);
    assert_eq!((plan.blocked.len(), plan.status), (1, Status::Feasible));

    // The pinned route meets every other.
    let mut scenario = lettered("AB 1, BC 1, CD 1, AC 4, BD 4", "AD 400");
    scenario.demands[0].protection = Some(Protection::Link);
    scenario.demands[0].route = Some(["A", "B", "C", "D"].map(str::to_owned).into());
    assert_eq!(
        solve(&scenario, Method::Flexible).status,
        Status::Infeasible
    );
}
