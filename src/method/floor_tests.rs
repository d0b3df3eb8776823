//! Spoiled duals against every route, order and format of small networks with random options.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::budget::Budget;
use crate::physics::Network;
use crate::routing::{Master, RouteTree, Served};
use crate::scenario::{
    Catalogue, Demand, Format, Link, Ordering, Roadm, Scenario, Transceivers, generate,
};
use crate::{Method, Options};

/// The direct route from A, and the other.
fn routes(demand: &Demand) -> [Vec<String>; 2] {
    let other = if demand.to == "B" { "C" } else { "B" };
    [vec!["A", &demand.to], vec!["A", other, &demand.to]]
        .map(|route| route.into_iter().map(str::to_owned).collect())
}

/// Three demands from A, at distances where interference decides between formats.
fn triangle(random: &mut Pcg64) -> Scenario {
    let mut scenario = generate::ring(3, 1);
    let first = random.random_range(1..4);
    scenario.formats = Format::standard()[first..first + 2].to_vec();
    for link in &mut scenario.links {
        let spans = random.random_range(300.0..800.0) / scenario.formats[1].snr_threshold;
        *link = Link::with_spans(&link.from, &link.to, spans.ceil() as u32);
    }
    scenario.demands = ["B", "B", "C"].map(|to| Demand::new("A", to, 200.0)).into();
    scenario.ordering = Ordering::Given;
    let (model, limits) = (&mut scenario.model, &mut scenario.limits);
    [model.sci, model.manakov, model.droop] = random.random();
    if random.random() {
        (limits.guard_ghz, limits.margin_db, limits.max_psd_uw_ghz) = (5.0, 0.5, 30.0);
    }
    if random.random() {
        (model.tx_osnr_db, model.add_drop_osnr_db) = (Some(36.0), Some(38.0));
        model.transceiver_snr_db = Some(32.0);
        (scenario.roadm, scenario.fiber.max_output_dbm) = (Some(Roadm::default()), Some(12.0));
    }
    limits.max_carriers = random.random_range(1..3);
    scenario.grid.slot_ghz = [0.0, 0.0, 12.5][random.random_range(0..3)];
    if random.random_bool(0.25) {
        scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    } else if random.random_bool(0.3) {
        scenario.demands[1].format = Some(scenario.formats[0].name.clone());
    }
    if random.random_bool(0.3) {
        scenario.demands[0].route = Some(routes(&scenario.demands[0])[0].clone());
    }
    scenario
}

/// The narrowest valid plan over all routes and orders, each solved over its formats.
fn least_ghz(scenario: &Scenario, method: Method) -> f64 {
    let mut options = Options::new(method);
    (options.gap, options.effort) = (1e-4, Some(0.02));
    let mut least = f64::INFINITY;
    // An order's mirror image is as wide.
    for order in [[0, 1, 2], [1, 0, 2], [0, 2, 1]] {
        for detours in 0..8 {
            let pinned = |index: usize| {
                let mut demand = scenario.demands[index].clone();
                let route = routes(&demand)[detours >> index & 1].clone();
                demand.route.get_or_insert(route);
                demand
            };
            let demands = order.map(pinned).into();
            let plan = crate::solve(
                &Scenario {
                    demands,
                    ..scenario.clone()
                },
                &options,
            )
            .unwrap();
            if plan.serves_all() {
                least = least.min(plan.spectrum_ghz);
            }
        }
    }
    least
}

#[test]
fn no_duals_put_the_floor_above_any_plan() {
    let mut near = 0;
    for seed in 0..40 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let scenario = triangle(random);
        let method = if seed % 4 == 3 {
            Method::Fixed
        } else {
            Method::Flexible
        };
        let least_ghz = least_ghz(&scenario, method);
        if least_ghz.is_infinite() {
            continue;
        }
        let (network, budget) = (Network::new(&scenario).unwrap(), &mut Budget::unlimited());
        let served = [0, 1, 2].map(|demand| {
            let (source, target) = network.ends(&scenario.demands[demand]);
            let shortest = RouteTree::shortest_to(&network, target, budget).unwrap();
            let pinned = network.pinned_route(&scenario.demands[demand]);
            Served {
                demand,
                route: pinned.or(shortest.route(source)).unwrap(),
            }
        });
        let grid = method.grid(&scenario);
        let mut master = Master::new(&network, grid, &served, least_ghz, budget).unwrap();
        master.solve_root(budget).unwrap();
        let floor_ghz = master.highest_spoiled_floor_ghz(random);
        assert!(
            floor_ghz <= least_ghz * (1.0 + 1e-9),
            "seed {seed}: {floor_ghz} is above {least_ghz}"
        );
        near += usize::from(floor_ghz > 0.7 * least_ghz);
    }
    assert!(near >= 20, "only {near} floors are near a plan");
}
