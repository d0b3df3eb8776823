//! Routes, orders, and the floor for any routing.

use gridless::scenario::{Demand, Link, Node, Ordering, generate};
use gridless::{Method, Options, Scenario, Status};

use crate::{assert_near, options, reference, solve};

fn all_pairs_ring(count: usize) -> Scenario {
    let mut ring = generate::ring(count, 1);
    ring.demands = generate::all_pairs(&ring.nodes, 100.0);
    ring
}

/// Shortest routes load each fibre of an odd ring with (n² − 1)/8 channels, and no routing does better.
fn ring_load(count: usize) -> f64 {
    (count * count - 1) as f64 / 8.0
}

#[test]
fn the_search_packs_odd_rings_perfectly() {
    for count in [5, 7, 9, 11] {
        let plan = solve(&all_pairs_ring(count), Method::Fixed);
        assert_eq!(plan.spectrum_ghz, 50.0 * ring_load(count), "{count} nodes");
        assert_eq!(plan.any_routing_floor_ghz, Some(plan.spectrum_ghz));
    }
}

#[test]
fn the_floor_of_a_ring_is_its_even_load_in_the_narrowest_format() {
    // The larger ring is past the size of the LP.
    for count in [7, 25] {
        let mut ring = all_pairs_ring(count);
        ring.ordering = Ordering::Given;
        // So that interference plays no part.
        ring.fiber.span_km = 10.0;
        let floor_ghz = gridless::solve(&ring, &Options::new(Method::Reach))
            .unwrap()
            .any_routing_floor_ghz
            .unwrap();
        let even_ghz = ring_load(count) * 100.0 / 12.0;
        assert_near(floor_ghz, even_ghz, 1e-3 * even_ghz);
    }
}

#[test]
fn the_floor_finds_a_bottleneck_in_a_large_network() {
    // Two rings joined by two links: 15 × 15 channels cross in each direction.
    let mut scenario = all_pairs_ring(30);
    scenario.links.extend([
        Link::with_spans("A", "O", 1),
        Link::with_spans("P", "AD", 1),
    ]);
    (scenario.ordering, scenario.fiber.span_km) = (Ordering::Given, 10.0);
    let cut_ghz = 225.0 / 2.0 * 100.0 / 12.0;
    let floor_ghz = gridless::solve(&scenario, &Options::new(Method::Reach))
        .unwrap()
        .any_routing_floor_ghz
        .unwrap();
    assert!(
        (0.999 * cut_ghz..=1.01 * cut_ghz).contains(&floor_ghz),
        "{floor_ghz} against {cut_ghz}"
    );
}

#[test]
fn every_method_spreads_traffic_over_detours_and_parallel_links() {
    let mut scenario = generate::ring(3, 1);
    scenario.links.push(Link::with_spans("A", "B", 1));
    scenario.fiber.span_km = 60.0;
    scenario.demands = vec![Demand::new("A", "B", 120.0); 6];
    for (method, width_ghz) in [
        (Method::Flexible, 20.0),
        (Method::Reach, 20.0),
        (Method::Fixed, 100.0),
    ] {
        let plan = solve(&scenario, method);
        assert_near(plan.spectrum_ghz, width_ghz, 1e-3);
        assert_near(plan.any_routing_floor_ghz.unwrap(), width_ghz, 1e-6);
    }
}

#[test]
fn without_a_search_demands_take_the_shortest_route_unless_pinned() {
    let mut scenario = generate::chain(3, 1);
    scenario.links.push(Link::with_length("A", "C", 201.0));
    scenario.demands = vec![Demand::new("A", "C", 100.0); 2];
    scenario.demands[1].route = Some(vec!["A".to_owned(), "C".to_owned()]);
    scenario.ordering = Ordering::Given;
    let plan = solve(&scenario, Method::Flexible);
    assert_eq!(
        (&plan.channels[0].links[..], &plan.channels[1].links[..]),
        (&[0, 1][..], &[2][..])
    );
}

#[test]
fn grouped_puts_equal_end_points_side_by_side() {
    let mut scenario = generate::chain(4, 3);
    scenario.demands = generate::random_traffic(&scenario.nodes, 24, &[100.0, 200.0], 1);
    scenario.ordering = Ordering::Grouped;
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        let mut plan = solve(&scenario, method);
        plan.channels
            .sort_by(|a, b| a.center_ghz.total_cmp(&b.center_ghz));
        for hop in [
            ["A", "B"],
            ["B", "C"],
            ["C", "D"],
            ["D", "C"],
            ["C", "B"],
            ["B", "A"],
        ] {
            let on_fiber = plan
                .channels
                .iter()
                .filter(|channel| channel.route.windows(2).any(|pair| pair == hop));
            let mut runs: Vec<_> = on_fiber.map(|channel| &channel.route).collect();
            runs.dedup();
            assert_eq!(
                runs.iter().collect::<std::collections::HashSet<_>>().len(),
                runs.len(),
                "{method} {hop:?}"
            );
        }
    }
}

#[test]
fn a_demand_without_a_route_is_blocked_and_the_rest_are_planned() {
    let mut scenario = generate::chain(2, 1);
    scenario.nodes.push(Node::new("D"));
    scenario.links[0].one_way = true;
    scenario.demands = [("A", "D"), ("A", "B"), ("B", "A")]
        .map(|(from, to)| Demand::new(from, to, 120.0))
        .into();
    let plan = solve(&scenario, Method::Flexible);
    let reasons: Vec<_> = plan
        .blocked
        .iter()
        .map(|blocked| (blocked.demand, blocked.reason.as_str()))
        .collect();
    assert_eq!(
        reasons,
        [(0, "no route from A to D"), (2, "no route from B to A")]
    );
    assert_eq!(
        (plan.status, plan.spectrum_ghz, plan.serves_all()),
        (Status::Infeasible, 10.0, false)
    );
}

#[test]
fn a_search_leaves_a_short_but_hopeless_route() {
    let mut scenario = generate::ring(3, 2);
    scenario.links[0].fiber.attenuation_db_km = Some(0.6);
    scenario.demands = vec![Demand::new("A", "B", 100.0)];
    assert_eq!(
        solve(&scenario, Method::Flexible).channels[0].route,
        ["A", "C", "B"]
    );
    scenario.ordering = Ordering::Given;
    let plan = solve(&scenario, Method::Flexible);
    assert_eq!(plan.status, Status::Infeasible);
    assert!(
        plan.blocked[0]
            .reason
            .contains("Only its shortest route was tried"),
        "{:?}",
        plan.blocked
    );
}

#[test]
fn a_route_of_node_names_takes_the_parallel_link_that_works() {
    let mut scenario = generate::chain(2, 2);
    scenario.links[0].fiber.attenuation_db_km = Some(0.6);
    scenario.links.push(Link::with_spans("A", "B", 3));
    scenario.demands = vec![Demand::new("A", "B", 100.0)];
    scenario.demands[0].route = Some(vec!["A".to_owned(), "B".to_owned()]);
    for method in [Method::Flexible, Method::Fixed, Method::Reach] {
        assert_eq!(solve(&scenario, method).channels[0].links, [1], "{method}");
    }
}

#[test]
fn a_route_of_node_names_leaves_parallel_links_open_and_links_pins_one() {
    // Side by side, two channels take at least 2 × 400 / 12 GHz, or two slots.
    for (method, shared_ghz) in [
        (Method::Flexible, 66.6),
        (Method::Reach, 66.6),
        (Method::Fixed, 100.0),
    ] {
        let mut scenario = generate::chain(2, 1);
        scenario.links.push(Link::with_spans("A", "B", 3));
        let mut demand = Demand::new("A", "B", 400.0);
        demand.route = Some(vec!["A".to_owned(), "B".to_owned()]);
        (scenario.demands, scenario.ordering) = (vec![demand; 2], Ordering::Optimize);
        let spread = solve(&scenario, method);
        assert!(
            spread.serves_all() && spread.spectrum_ghz < shared_ghz,
            "{method}"
        );
        assert_eq!(gridless::check(&scenario, &spread).unwrap(), []);
        for link in [0, 1] {
            scenario
                .demands
                .iter_mut()
                .for_each(|demand| demand.links = Some(vec![link]));
            let plan = solve(&scenario, method);
            assert!(plan.serves_all() && plan.channels.iter().all(|it| it.links == [link]));
            assert_ne!(gridless::check(&scenario, &spread).unwrap(), []);
        }
    }
}

#[test]
fn a_lit_channel_without_links_takes_the_shortest_parallel_one() {
    let mut scenario = generate::chain(2, 3);
    scenario.links.push(Link::with_spans("A", "B", 1));
    let mut lit = Demand::new("A", "B", 100.0);
    lit.route = Some(vec!["A".to_owned(), "B".to_owned()]);
    lit.format = Some("PM-QPSK".to_owned());
    (lit.center_ghz, lit.psd_uw_ghz) = (Some(25.0), Some(20.0));
    scenario.demands = vec![lit];
    assert_eq!(solve(&scenario, Method::Flexible).channels[0].links, [1]);
}

#[test]
fn a_free_order_beats_the_proven_bound_of_the_grouped_one_on_a_long_chain() {
    let mut scenario = generate::tandem(32, 400.0, 6);
    let grouped = solve(&scenario, Method::Flexible);
    scenario.ordering = Ordering::Optimize;
    let free = gridless::solve(&scenario, &Options::default()).unwrap();
    assert_eq!(free.status, Status::Optimal);
    assert!(
        free.objective < grouped.lower_bound,
        "{:?} against {:?}",
        free.objective,
        grouped.lower_bound
    );
}

#[test]
fn free_routes_beat_the_proven_bound_of_shortest_ones() {
    let scenario = reference("nsfnet-free");
    let plan = gridless::solve(&scenario, &options(Method::Flexible, 0.01, 0.1)).unwrap();
    // Ipopt's relaxation for shortest routes in first-fit order is 1,083 GHz.
    assert!(
        plan.serves_all() && plan.spectrum_ghz < 700.0,
        "{}",
        plan.spectrum_ghz
    );
    let floor_ghz = plan.any_routing_floor_ghz.unwrap();
    let cut_ghz = busiest_cut_ghz(&scenario);
    assert!(
        floor_ghz >= 0.999 * cut_ghz,
        "{floor_ghz} against {cut_ghz}"
    );
    assert!(floor_ghz < plan.spectrum_ghz, "{floor_ghz} is clamped");
}

/// The most, over every set of nodes, that the demands which leave it need on each fibre that does.
/// A demand is at least as wide as when it is alone in the network.
fn busiest_cut_ghz(scenario: &Scenario) -> f64 {
    let place = |name: &str| scenario.nodes.iter().position(|node| node.name == name);
    let bit = |name: &str| 1u32 << place(name).unwrap();
    let ends = |link: &Link| bit(&link.from) | bit(&link.to);
    let links: Vec<u32> = scenario.links.iter().map(ends).collect();
    let alone = |demand: &Demand| {
        let mut alone = scenario.clone();
        alone.demands = vec![demand.clone()];
        let width_ghz = solve(&alone, Method::Flexible).channels[0].bandwidth_ghz;
        (bit(&demand.from), bit(&demand.to), width_ghz)
    };
    let demands: Vec<_> = scenario.demands.iter().map(alone).collect();
    let load_ghz = |set: u32| {
        let fibers = links.iter().filter(|&ends| (ends & set).count_ones() == 1);
        let leaving = demands
            .iter()
            .filter(|(from, to, _)| from & set != 0 && to & set == 0);
        leaving.map(|(.., width_ghz)| width_ghz).sum::<f64>() / fibers.count() as f64
    };
    (1..(1 << scenario.nodes.len()) - 1)
        .map(load_ghz)
        .fold(0.0, f64::max)
}
