//! 1+1 protection.

use gridless::plan::{Channel, FaultKind, Role, evaluate, freeze};
use gridless::scenario::{Demand, Link, Ordering, Protection, generate};
use gridless::{Method, Plan, Scenario, Status};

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

/// A valid plan for 600 Gb/s, split as given over two parallel links.
fn split_pair(working_gbps: &[f64], backup_gbps: &[f64]) -> (Scenario, Plan) {
    let links = [("A", "B", 1), ("A", "B", 2)];
    let mut scenario = protected(2, &links, "B", Protection::Link);
    (scenario.demands[0].gbps, scenario.limits.max_carriers) = (600.0, 4);
    let mut plan = Plan::default();
    let sides = [(Role::Working, working_gbps), (Role::Backup, backup_gbps)];
    for (link, (role, rates_gbps)) in sides.into_iter().enumerate() {
        for (place, &gbps) in rates_gbps.iter().enumerate() {
            let mut channel = Channel::default();
            (channel.gbps, channel.role, channel.links) = (gbps, Some(role), vec![link]);
            channel.route = vec!["A".to_owned(), "B".to_owned()];
            channel.format = "PM-QPSK".to_owned();
            (channel.center_ghz, channel.psd_uw_ghz) = (100.0 + 200.0 * place as f64, 10.0);
            plan.channels.push(channel);
        }
    }
    let (plan, faults) = evaluate(&scenario, &plan).unwrap();
    assert_eq!(faults, []);
    (scenario, plan)
}

#[test]
fn a_plan_freezes_whatever_the_order_of_its_backups() {
    let channels = |plan: &Plan| {
        let row = |it: &Channel| (it.links.clone(), it.center_ghz as u32, it.gbps as u32);
        plan.channels
            .iter()
            .map(row)
            .collect::<std::collections::BTreeSet<_>>()
    };
    for working in [[100.0, 200.0, 300.0], [150.0, 300.0, 150.0]] {
        for order in [
            [0, 1, 2],
            [0, 2, 1],
            [1, 0, 2],
            [1, 2, 0],
            [2, 0, 1],
            [2, 1, 0],
        ] {
            let (scenario, plan) = split_pair(&working, &order.map(|place| working[place]));
            let lit = solve(&freeze(&scenario, &plan).unwrap(), Method::Flexible);
            assert!(lit.serves_all() && lit.channels.iter().all(|channel| channel.lit));
            assert_eq!(channels(&lit), channels(&plan), "{working:?} as {order:?}");
        }
    }
}

#[test]
fn a_plan_whose_backups_have_other_rates_cannot_freeze() {
    let halves = [300.0, 300.0];
    for (working, backups) in [
        (&halves[..], &[200.0, 400.0][..]),
        (&halves, &[600.0]),
        (&halves, &[300.0, 150.0, 150.0]),
        (&[300.0, 150.0, 150.0], &halves),
    ] {
        let (scenario, plan) = split_pair(working, backups);
        let error = freeze(&scenario, &plan).unwrap_err();
        assert!(
            error.place == "demands[0]" && error.message.contains("split both alike"),
            "{error}"
        );
    }
}

#[test]
fn a_lit_demand_gains_a_backup_on_the_route_that_has_room() {
    let mut scenario = lettered("AB 1, AC 1, CB 1, AD 2, DB 2", "AB 200, AB 100");
    scenario.ordering = gridless::scenario::Ordering::Given;
    (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, 100.0);
    let mut full = gridless::scenario::ReservedRange::new(0.0, 100.0);
    full.link = Some(1);
    scenario.limits.reserved.push(full).unwrap();
    let mut frozen =
        gridless::plan::freeze(&scenario, &solve(&scenario, Method::Flexible)).unwrap();

    let mut protected = gridless::protect_lit(&frozen, 0, Protection::Node).unwrap();
    assert!(solve(&protected, Method::Flexible).serves_all());
    assert_eq!(
        protected.demands[0].backup.take().unwrap().route.unwrap(),
        ["A", "D", "B"]
    );
    protected.demands[0].protection = None;
    assert_eq!(protected, frozen);

    full.link = Some(3);
    frozen.limits.reserved.push(full).unwrap();
    let error = gridless::protect_lit(&frozen, 0, Protection::Node).unwrap_err();
    assert!(
        error.message.starts_with("no backup was found: no room"),
        "{error}"
    );
}

#[test]
fn a_demand_whose_backup_has_no_room_is_not_blamed_on_its_working_route() {
    // The working route has room for every format but the widest.
    let mut scenario = lettered("AB 1, AC 1, CB 1", "AB 600");
    scenario.demands[0].protection = Some(Protection::Node);
    (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, 120.0);
    let mut taken = gridless::scenario::ReservedRange::new(0.0, 70.02);
    taken.link = Some(2);
    scenario.limits.reserved.push(taken).unwrap();
    let reason = &solve(&scenario, Method::Flexible).blocked[0].reason;
    assert!(reason.starts_with("no room on a second route"), "{reason}");
    assert!(
        reason.ends_with(r#"50.0 GHz, and the fibre from "C" to "B" has just under 50.0 free"#),
        "{reason}"
    );
}
