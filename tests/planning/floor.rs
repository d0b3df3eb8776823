//! The floor for any routing, against every route, order and format of small random networks.

use gridless::scenario::{
    Demand, Format, Link, Ordering, Preset, Roadm, TransceiverMode, Transceivers, generate,
};
use gridless::{Method, Options, Scenario};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::oracle::combinations;
use crate::{options, solve};

/// A triangle, at distances where interference decides between two neighbouring formats.
pub fn random_triangle(random: &mut Pcg64) -> Scenario {
    let mut scenario = generate::ring(3, 1);
    let first = random.random_range(0..5);
    scenario.formats = Format::standard()[first..first + 2].to_vec();
    let reach = 800.0 / scenario.formats[1].snr_threshold;
    for link in &mut scenario.links {
        *link = Link::with_spans(
            &link.from,
            &link.to,
            (reach * random.random_range(0.5..1.3)).ceil() as u32,
        );
    }
    // One way round, so that the demands meet.
    scenario.links[1].one_way = random.random();
    let demand = |to: &str| Demand::new("A", to, [100.0, 200.0][random.random_range(0..2)]);
    scenario.demands = ["B", "B", "C"].map(demand).into();
    scenario
}

pub fn routes(demand: &Demand) -> [Vec<String>; 2] {
    let other = if demand.to == "B" { "C" } else { "B" };
    [vec!["A", &demand.to], vec!["A", other, &demand.to]]
        .map(|route| route.into_iter().map(str::to_owned).collect())
}

/// The narrowest valid plan over all routes and orders of `demands`, each solved exactly over its formats.
pub fn least_ghz(scenario: &Scenario, demands: &[Demand], method: Method) -> f64 {
    let count = demands.len();
    let is_order = |order: &Vec<usize>| {
        (0..count).all(|place| order.contains(&place)) && order[0] <= order[count - 1]
    };
    let mut least = f64::INFINITY;
    for picks in combinations(2, count) {
        for order in combinations(count, count).filter(is_order) {
            let mut pinned = scenario.clone();
            (pinned.ordering, pinned.limits.max_carriers) = (Ordering::Given, 1);
            pinned.demands = order.iter().map(|&index| demands[index].clone()).collect();
            for (demand, &index) in pinned.demands.iter_mut().zip(&order) {
                let route = routes(demand)[picks[index]].clone();
                demand.route.get_or_insert(route);
            }
            let plan = gridless::solve(&pinned, &options(method, 1e-4, 0.05));
            if let Some(plan) = plan.ok().filter(|plan| plan.serves_all()) {
                least = least.min(plan.spectrum_ghz);
            }
        }
    }
    least
}

fn floor_holds(method: Method, change: impl Fn(&mut Scenario, &mut Pcg64)) {
    let mut tightest: f64 = 0.0;
    for seed in 0..5 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut scenario = random_triangle(&mut random);
        change(&mut scenario, &mut random);
        let plan = gridless::solve(&scenario, &options(method, 0.0, 0.2)).unwrap();
        if !plan.serves_all() {
            continue;
        }
        let mut least = least_ghz(&scenario, &scenario.demands, method);
        // The first demand in two parts, as two demands.
        for share in [0.5, 0.2]
            .into_iter()
            .filter(|_| scenario.limits.max_carriers > 1)
        {
            let mut parts = scenario.demands.clone();
            parts.push(parts[0].clone());
            parts[0].gbps *= share;
            parts[3].gbps *= 1.0 - share;
            least = least.min(least_ghz(&scenario, &parts, method));
        }
        let floor_ghz = plan.any_routing_floor_ghz.unwrap();
        assert!(
            floor_ghz <= least * (1.0 + 1e-9),
            "{floor_ghz} is above {least}: {}",
            scenario.to_json()
        );
        tightest = tightest.max(floor_ghz / least);
    }
    assert!(tightest > 0.8, "the floor is never near a plan: {tightest}");
}

pub fn real_modes(scenario: &mut Scenario) {
    let mode = |(format, gbps): (&Format, f64)| {
        let symbol_rate_gbd = format.bandwidth_ghz(gbps);
        let osnr_db = format.threshold_db() + 10.0 * (symbol_rate_gbd / 12.5).log10();
        TransceiverMode::new(
            format!("{gbps} {}", format.name),
            gbps,
            symbol_rate_gbd,
            1.1 * symbol_rate_gbd,
            osnr_db,
        )
    };
    let modes = scenario
        .formats
        .iter()
        .flat_map(|format| [(format, 100.0), (format, 200.0)])
        .map(mode);
    scenario.transceivers = Some(Transceivers::Modes(modes.collect()));
}

#[test]
fn the_papers_model() {
    floor_holds(Method::Flexible, |_, _| ());
}

#[test]
fn self_channel_interference_and_a_low_psd_limit() {
    floor_holds(Method::Flexible, |scenario, random| {
        (scenario.model.sci, scenario.model.manakov) = (true, true);
        scenario.limits.max_psd_uw_ghz = random.random_range(20.0..40.0);
    });
}

#[test]
fn slots_guard_bands_and_margins() {
    floor_holds(Method::Flexible, |scenario, random| {
        scenario.grid.slot_ghz = [0.0, 3.125, 12.5][random.random_range(0..3)];
        (scenario.limits.guard_ghz, scenario.limits.margin_db) =
            (random.random_range(0.0..10.0), 0.5);
    });
}

#[test]
fn pinned_routes_and_formats() {
    floor_holds(Method::Flexible, |scenario, _| {
        scenario.demands[0].route = Some(routes(&scenario.demands[0])[0].clone());
        scenario.demands[1].format = Some(scenario.formats[0].name.clone());
    });
}

#[test]
fn a_line_system() {
    floor_holds(Method::Flexible, |scenario, _| {
        (scenario.roadm, scenario.fiber.max_output_dbm) = (Some(Roadm::default()), Some(12.0));
        (scenario.model.tx_osnr_db, scenario.model.add_drop_osnr_db) = (Some(36.0), Some(38.0));
        (scenario.model.droop, scenario.model.transceiver_snr_db) = (true, Some(32.0));
    });
}

#[test]
pub fn real_modes_whole_and_split() {
    floor_holds(Method::Flexible, |scenario, random| {
        real_modes(scenario);
        scenario.limits.max_carriers = random.random_range(1..3);
    });
}

#[test]
fn formats_split() {
    floor_holds(Method::Flexible, |scenario, random| {
        scenario.limits.max_carriers = 2;
        scenario.model.sci = random.random();
    });
}

#[test]
fn the_fixed_grid() {
    floor_holds(Method::Fixed, |scenario, random| {
        scenario.limits.max_carriers = random.random_range(1..3);
        scenario.demands[2].slot = random.random::<bool>().then_some(1);
    });
}

#[test]
fn the_floor_reaches_its_prototype() {
    // By a prototype in SciPy, which tried only the 60 shortest routes and had a weaker bound on the energy.
    let floors = [
        ("chain-6", 273.7),
        ("chain-20", 907.6),
        ("chain-38", 1236.6),
        ("chain-43", 699.5),
        ("ring-7", 53.6),
        ("cost239", 0.98 * 163.9),
    ];
    for (name, prototype_ghz) in floors {
        let mut scenario = Preset::named(name).unwrap().scenario();
        scenario.ordering = Ordering::Optimize;
        let plan = gridless::solve(&scenario, &options(Method::Flexible, 0.1, 0.2)).unwrap();
        let floor_ghz = plan.any_routing_floor_ghz.unwrap();
        assert!(floor_ghz >= prototype_ghz, "{name}: {floor_ghz}");
        assert_eq!(plan.overall_gap, Some(1.0 - floor_ghz / plan.spectrum_ghz));
    }
}

#[test]
fn branching_sees_that_a_channel_takes_one_route() {
    // In fractions, three channels would put one and a half on each way round.
    let mut scenario = generate::ring(4, 1);
    scenario.demands = vec![Demand::new("A", "C", 120.0); 3];
    let plan = solve(&scenario, Method::Flexible);
    crate::assert_near(plan.spectrum_ghz, 20.0, 1e-6);
    assert!(plan.overall_gap.unwrap() < 0.01, "{:?}", plan.overall_gap);
}

#[test]
fn a_bottleneck_is_avoided_by_a_route_far_beyond_the_shortest() {
    // Sixteen routes over four doubled links all end in one bridge. The only other is much longer.
    let mut scenario = generate::chain(6, 1);
    scenario.links.extend(scenario.links[..4].to_vec());
    scenario.links.push(Link::with_spans("A", "F", 9));
    scenario.demands = vec![Demand::new("A", "F", 100.0); 8];
    let plan = solve(&scenario, Method::Fixed);
    assert_eq!((plan.spectrum_ghz, plan.overall_gap), (200.0, Some(0.0)));
}

#[test]
fn a_free_order_is_never_worse_than_the_given_or_the_grouped_one() {
    for seed in 0..12 {
        let mut scenario = generate::chain(4, 4 + 3 * seed as u32);
        scenario.demands = generate::random_traffic(&scenario.nodes, 10, &[100.0, 400.0], seed);
        for method in [Method::Flexible, Method::Fixed, Method::Reach] {
            let [given, grouped, free] = [Ordering::Given, Ordering::Grouped, Ordering::Optimize]
                .map(|ordering| {
                    scenario.ordering = ordering;
                    let plan = gridless::solve(&scenario, &Options::new(method)).unwrap();
                    let width_ghz = if method == Method::Fixed {
                        plan.spectrum_ghz
                    } else {
                        plan.objective.unwrap()
                    };
                    (plan.failing_channels, width_ghz)
                });
            assert!(
                free <= given && free <= grouped,
                "seed {seed}, {method}: {free:?} against {given:?} and {grouped:?}"
            );
        }
    }
}
