//! Pricing against every route, and the floor against valid plans, under any duals.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::duals::{FiberDuals, Price};
use super::*;
use crate::physics::plain::{Load, Signal};
use crate::physics::{Carrier, Mode, Route};
use crate::routing::{RouteTree, length_km};
use crate::scenario::{Catalogue, Link, Roadm, Scenario, Transceivers, generate};

/// A ring with chords and a parallel link, of unequal fibre.
fn random_mesh(random: &mut Pcg64) -> Scenario {
    let mut scenario = generate::ring(6, 1);
    scenario.links.extend(
        [("A", "D"), ("B", "E"), ("C", "F"), ("A", "B")]
            .map(|(from, to)| Link::with_spans(from, to, 1)),
    );
    for link in &mut scenario.links {
        *link = Link::with_spans(&link.from, &link.to, random.random_range(1..9));
        link.fiber.beta2_ps2_km = Some(random.random_range(-25.0..-6.0));
    }
    scenario.demands =
        generate::random_traffic(&scenario.nodes, 8, &[100.0, 400.0], random.random());
    [scenario.model.sci, scenario.model.droop] = random.random();
    scenario.roadm = random.random::<bool>().then(Roadm::default);
    scenario.transceivers = random
        .random_bool(0.3)
        .then_some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    scenario
}

fn all_routes(network: &Network, source: usize, target: usize) -> Vec<Route> {
    let budget = &mut Budget::unlimited();
    let tree = RouteTree::shortest_to(network, target, budget).unwrap();
    let routes = tree
        .alternatives(source, 1000, |id| length_km(network, id), budget)
        .unwrap();
    assert!(routes.len() < 100);
    routes
}

fn master<'a>(network: &'a Network<'a>, known_ghz: f64) -> Master<'a> {
    let served = |(demand, entry)| {
        let (source, target) = network.ends(entry);
        Served {
            demand,
            route: all_routes(network, source, target).remove(0),
        }
    };
    let served: Vec<Served> = network
        .scenario
        .demands
        .iter()
        .enumerate()
        .map(served)
        .collect();
    Master::new(
        network,
        GridKind::Gridless,
        &served,
        known_ghz,
        &mut Budget::unlimited(),
    )
    .unwrap()
}

/// Each dual times a random factor of up to e to the `spread`, and now and then 0.
fn spoiled(duals: &Duals, spread: f64, random: &mut Pcg64) -> Duals {
    let mut factor = || {
        if random.random_bool(0.02 * spread) {
            0.0
        } else {
            (spread * random.random_range(-1.0..1.0)).exp()
        }
    };
    duals.map(|fiber| FiberDuals {
        capacity: fiber.capacity * factor(),
        linear: fiber.linear * factor(),
        quadratic: fiber.quadratic * factor(),
    })
}

impl Master<'_> {
    /// The most that the root's duals prove when spoiled, from slightly to wholly.
    pub fn highest_spoiled_floor_ghz(&mut self, random: &mut Pcg64) -> f64 {
        let root = self.root.clone();
        max((0..300).map(|round| {
            let duals = spoiled(&root.duals, 5.0 * 0.5f64.powi(round % 12), random);
            let evaluation = self.evaluate(&root.groups, &duals, &mut Budget::unlimited());
            self.rounded(evaluation.unwrap().floor_ghz)
        }))
    }
}

#[test]
fn pricing_finds_the_cheapest_of_all_routes_and_modes() {
    let mut compared = 0;
    for seed in 0..30 {
        let mut random = Pcg64::seed_from_u64(seed);
        let scenario = random_mesh(&mut random);
        let network = Network::new(&scenario).unwrap();
        let mut master = master(&network, 300.0);
        let duals = spoiled(&master.root.duals, 3.0, &mut random);
        for group in &master.root.groups {
            let class = &master.classes[group.class];
            let mut least = f64::INFINITY;
            for route in all_routes(&network, class.source, class.target) {
                for path in (0..class.shapes.len())
                    .filter_map(|shape| master.pricer.path(class, shape, route.clone()))
                {
                    least = least.min(Price::new(&duals, &path.route, path.footprint).total());
                }
            }
            let priced = master
                .pricer
                .price(class, group, &[], &duals, &mut Budget::unlimited())
                .unwrap();
            assert!(
                (least * 0.999..=least * (1.0 + 1e-12)).contains(&priced.bound),
                "seed {seed}: {} for {least}",
                priced.bound
            );
            compared += usize::from(least.is_finite());
        }
    }
    assert!(compared > 150);
}

#[test]
fn a_price_is_the_highest_over_all_weights() {
    let mut random = Pcg64::seed_from_u64(0);
    let scenario = generate::tandem(6, 200.0, 2);
    let network = Network::new(&scenario).unwrap();
    let master = master(&network, 100.0);
    for column in master.columns.iter().flatten() {
        let (duals, path) = (
            spoiled(&master.root.duals, 4.0, &mut random),
            &column.paths[0],
        );
        let price = Price::new(&duals, &path.route, path.footprint);
        for weight in (-40..40).map(|step| price.weight * 1.1f64.powi(step)) {
            let paid: f64 = path
                .route
                .iter()
                .map(|&id| duals[id].interference_cost(weight))
                .sum();
            assert!(
                paid - weight * weight * path.footprint.tolerance
                    <= price.interference * (1.0 + 1e-12)
            );
        }
    }
}

/// The least spacing at which `count` equal channels work on one link, with one PSD for all.
fn even_plan_ghz(network: &Network, mode: Mode, route: &Route, count: usize) -> f64 {
    let works = |spacing_ghz: f64| {
        (1..200).any(|step| {
            let signal = |place: usize| Signal {
                route: route.clone(),
                mode,
                center_ghz: place as f64 * spacing_ghz,
                psd_uw_ghz: f64::from(step) / 4.0,
            };
            let signals: Vec<Signal> = (0..count).map(signal).collect();
            mode.inverse_margin_with(Load::new(network, &signals).noise(count / 2).line()) <= 1.0
        })
    };
    let spacing_ghz = (0..)
        .map(|step| mode.occupied_ghz * 1.02f64.powi(step))
        .find(|&spacing_ghz| works(spacing_ghz));
    (count - 1) as f64 * spacing_ghz.unwrap() + mode.occupied_ghz
}

#[test]
fn spoiled_duals_weaken_the_floor_and_never_break_it() {
    let mut random = Pcg64::seed_from_u64(0);
    for (count, spans) in [(2, 30), (3, 28), (9, 24), (25, 22)] {
        // So far that the channels need wide guard bands, and the floor is all interference.
        let mut scenario = generate::chain(2, spans);
        scenario.demands = vec![crate::scenario::Demand::new("A", "B", 200.0); count];
        scenario.formats.retain(|format| format.name == "PM-16QAM");
        let network = Network::new(&scenario).unwrap();
        let route = all_routes(&network, 0, 1).remove(0);
        let mode = Mode::all(
            &network,
            Carrier::whole(0, 200.0),
            &route,
            GridKind::Gridless,
        )[0];
        let valid_ghz = even_plan_ghz(&network, mode, &route, count);

        let (mut master, budget) = (master(&network, valid_ghz), &mut Budget::unlimited());
        master.solve_root(budget).unwrap();
        let floor_ghz = master.floor_ghz();
        assert!(
            floor_ghz > 1.3 * 25.0 * count as f64 && floor_ghz > 0.7 * valid_ghz,
            "{count}: {floor_ghz} of {valid_ghz}"
        );
        let spoiled_ghz = master.highest_spoiled_floor_ghz(&mut random);
        assert!(
            spoiled_ghz <= valid_ghz,
            "{count}: {spoiled_ghz} is above {valid_ghz}"
        );
    }
}
