//! The ordering `first-fit`, against one that is written here from the textbook.

use gridless::plan::FaultKind;
use gridless::scenario::generate::{random_traffic, ring};
use gridless::scenario::{Link, Ordering, ReservedRange};
use gridless::{Method, Plan, Scenario, Status, first_fit_turns};

use crate::families::family;
use crate::{assert_near, lettered, options, solve};

const METHODS: [Method; 3] = [Method::Flexible, Method::Fixed, Method::Reach];

/// Each hop's link, and whether it is passed backwards.
type Route = Vec<(usize, bool)>;

/// Every loopless route, by length, then hops, then links.
fn all_routes(scenario: &Scenario, from: &str, to: &str) -> Vec<Route> {
    let (mut open, mut routes) = (vec![(vec![from], Route::new())], Vec::new());
    while let Some((nodes, route)) = open.pop() {
        let here = nodes[nodes.len() - 1];
        if here == to {
            routes.push(route);
            continue;
        }
        for (index, link) in scenario.links.iter().enumerate() {
            for (tail, head, is_back) in
                [(&link.from, &link.to, false), (&link.to, &link.from, true)]
            {
                if tail == here && !nodes.contains(&head.as_str()) {
                    open.push((
                        [&nodes[..], &[head.as_str()]].concat(),
                        [&route[..], &[(index, is_back)]].concat(),
                    ));
                }
            }
        }
    }
    let km = |route: &Route| {
        route
            .iter()
            .map(|hop| scenario.links[hop.0].total_km(&scenario.fiber) as u32)
            .sum::<u32>()
    };
    routes.sort_by_key(|route| (km(route), route.len(), route.clone()));
    routes
}

/// For each demand, its links and carrier. `width_ghz` gives its signal's width on a route. It tries every
/// place in steps of a slot, or without slots, of a quarter of a GHz.
fn textbook(
    scenario: &Scenario,
    slot_ghz: f64,
    width_ghz: impl Fn(usize, &[usize]) -> f64,
) -> Vec<Option<(Vec<usize>, f64)>> {
    let (limits, mut held) = (&scenario.limits, Vec::<(Route, f64, f64)>::new());
    let place = |(index, demand): (usize, &gridless::scenario::Demand)| {
        let lowest = |route: Route| {
            let links: Vec<usize> = route.iter().map(|hop| hop.0).collect();
            let guarded_ghz = width_ghz(index, &links) + limits.guard_ghz;
            // Without slots, the guard band may lie beyond either end of the band.
            let (own_ghz, step_ghz, beyond_ghz) = match slot_ghz {
                0.0 => (guarded_ghz, 0.25, limits.guard_ghz / 2.0),
                _ => ((guarded_ghz / slot_ghz).ceil() * slot_ghz, slot_ghz, 0.0),
            };
            let is_free = |&low_ghz: &f64| {
                let clashes = |low: f64, high: f64| low < low_ghz + own_ghz && low_ghz < high;
                !held.iter().any(|(other, low, high)| {
                    clashes(*low, *high) && other.iter().any(|hop| route.contains(hop))
                }) && !limits.reserved.iter().any(|it| {
                    clashes(it.low_ghz, it.high_ghz)
                        && it.link.is_none_or(|link| links.contains(&link))
                })
            };
            let low_ghz = (0..)
                .map(|step| f64::from(step) * step_ghz - beyond_ghz)
                .find(is_free)?;
            let fits = !limits.enforce_band || low_ghz + own_ghz - beyond_ghz <= limits.band_ghz;
            fits.then_some((route, low_ghz, low_ghz + own_ghz))
        };
        let routes = all_routes(scenario, &demand.from, &demand.to)
            .into_iter()
            .take(limits.candidate_routes);
        let (route, low_ghz, high_ghz) = routes
            .filter_map(lowest)
            .min_by(|a, b| a.1.total_cmp(&b.1))?;
        held.push((route.clone(), low_ghz, high_ghz));
        Some((
            route.iter().map(|hop| hop.0).collect(),
            (low_ghz + high_ghz) / 2.0,
        ))
    };
    scenario.demands.iter().enumerate().map(place).collect()
}

/// A ring with two chords, whose links tie in length.
fn mesh(seed: usize, spans: u32) -> Scenario {
    let mut scenario = ring(6, spans);
    scenario.links.extend([
        Link::with_spans("A", "D", 2 * spans),
        Link::with_spans("B", ["E", "F"][seed % 2], spans),
    ]);
    scenario.demands = random_traffic(&scenario.nodes, 24, &[96.0, 144.0, 240.0], seed as u64);
    (scenario.ordering, scenario.limits.candidate_routes) = (Ordering::FirstFit, 1 + seed % 4);
    scenario.grid.slot_ghz = [0.0, 12.5, 6.25][seed % 3];
    scenario.limits.guard_ghz = [0.0, 0.0, 2.0, 5.0, 10.0][seed % 5];
    if seed % 7 < 4 {
        let mut on_one = ReservedRange::new(0.0, 11.0);
        on_one.link = Some(seed % 8);
        for range in [ReservedRange::new(53.0, 70.0), on_one] {
            scenario.limits.reserved.push(range).unwrap();
        }
    }
    if seed % 11 < 3 {
        (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, 160.0);
    }
    scenario
}

#[track_caller]
fn assert_is(plan: &Plan, expected: &[Option<(Vec<usize>, f64)>], context: &str) {
    let mut found = vec![None; expected.len()];
    for channel in &plan.channels {
        found[channel.demand] = Some((
            channel.links.clone(),
            (1e6 * channel.center_ghz).round() / 1e6,
        ));
    }
    assert_eq!(found, expected, "{context}");
}

fn slot_ghz(scenario: &Scenario, method: Method) -> f64 {
    if method == Method::Fixed {
        50.0
    } else {
        scenario.grid.slot_ghz
    }
}

#[test]
fn with_one_format_every_method_gives_the_textbooks_plan() {
    let mut blocked = 0;
    for seed in 0..60 {
        let mut scenario = mesh(seed, 1);
        scenario.formats.retain(|format| format.name == "PM-8QAM");
        for method in METHODS {
            let plan = solve(&scenario, method);
            let expected = textbook(&scenario, slot_ghz(&scenario, method), |demand, _| {
                scenario.demands[demand].gbps / 6.0
            });
            assert_is(&plan, &expected, &format!("seed {seed}, {method}"));
            assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
            blocked += plan.blocked.len();
        }
    }
    assert!(blocked > 50);
}

#[test]
fn where_formats_differ_by_route_the_turns_tell_the_textbooks_plan() {
    let mut mixed = 0;
    for seed in 0..30 {
        let mut scenario = mesh(seed, 4);
        // Without PM-32QAM and PM-BPSK, each width is a whole number of GHz.
        scenario
            .formats
            .retain(|format| [4.0, 6.0, 8.0, 12.0].contains(&format.efficiency));
        let plans = [Method::Flexible, Method::Reach].map(|method| {
            let (plan, turns) = (
                solve(&scenario, method),
                first_fit_turns(&scenario, &options(method, 0.01, 0.05)).unwrap(),
            );
            let width_ghz = |demand: usize, links: &[usize]| {
                let fit = turns[demand]
                    .fits
                    .iter()
                    .find(|fit| fit.links == links)
                    .unwrap();
                let format = scenario
                    .formats
                    .iter()
                    .find(|format| format.name == fit.format)
                    .unwrap();
                scenario.demands[demand].gbps / format.efficiency
            };
            assert_is(
                &plan,
                &textbook(&scenario, scenario.grid.slot_ghz, width_ghz),
                &format!("seed {seed}, {method}"),
            );
            mixed += turns
                .iter()
                .filter(|turn| {
                    turn.fits
                        .iter()
                        .any(|fit| fit.format != turn.fits[0].format)
                })
                .count();
            plan
        });
        assert!(
            !plans[1].is_better_than(&plans[0], &scenario)
                || plans[0].spectrum_ghz <= plans[1].spectrum_ghz,
            "seed {seed}"
        );
    }
    assert!(mixed > 100);
}

#[test]
fn it_fills_a_hole_that_the_given_order_leaves() {
    let mut scenario = lettered("AB 1, BC 1", "AB 400, AC 100, BC 200");
    scenario.formats.retain(|format| format.name == "PM-16QAM");
    for (ordering, width_ghz) in [(Ordering::Given, 87.5), (Ordering::FirstFit, 62.5)] {
        scenario.ordering = ordering;
        assert_near(
            solve(&scenario, Method::Flexible).spectrum_ghz,
            width_ghz,
            1e-3,
        );
    }
}

#[test]
fn a_demand_is_infeasible_only_if_none_of_its_candidate_routes_works() {
    let mut scenario = lettered("AB 1, AC 1, CB 1", "AB 100");
    (scenario.ordering, scenario.links[0].fiber.attenuation_db_km) =
        (Ordering::FirstFit, Some(0.9));
    for method in METHODS {
        scenario.limits.candidate_routes = 1;
        assert!(!solve(&scenario, method).serves_all());
        scenario.limits.candidate_routes = 2;
        let plan = solve(&scenario, method);
        assert_eq!(
            (plan.serves_all(), &plan.channels[0].links[..]),
            (true, &[1, 2][..]),
            "{method}"
        );
    }
}

#[test]
fn beside_every_other_feature_its_plan_is_valid_and_is_that_of_its_turns() {
    let (mut channels, mut refused) = (0, 0);
    for name in ["ordinary", "delicate"] {
        for (seed, mut scenario) in family(name, 0..60, None) {
            (scenario.ordering, scenario.limits.candidate_routes) =
                (Ordering::FirstFit, 1 + seed % 4);
            let (method, context) = (METHODS[seed % 3], format!("{name} {seed}"));
            let plan = solve(&scenario, method);
            let faults = gridless::check(&scenario, &plan).unwrap();
            assert!(
                faults
                    .iter()
                    .all(|it| it.kind == FaultKind::Snr && method == Method::Fixed),
                "{context}: {faults:?}"
            );
            assert!(
                plan.status != Status::Optimal || plan.blocked.is_empty(),
                "{context}"
            );
            assert!(
                plan.blocked
                    .iter()
                    .all(|it| !it.reason.starts_with("the search")),
                "{context}: {:?}",
                plan.blocked
            );
            for turn in first_fit_turns(&scenario, &options(method, 0.01, 0.05)).unwrap() {
                let mut own = plan
                    .channels
                    .iter()
                    .filter(|it| it.demand == turn.demand)
                    .peekable();
                assert_eq!(own.peek().is_some(), turn.taken.is_some(), "{context}");
                assert!(
                    turn.taken
                        .is_none_or(|place| own.any(|it| it.links == turn.fits[place].links)),
                    "{context}"
                );
                refused += usize::from(turn.taken.is_none());
            }
            channels += plan.channels.len();
        }
    }
    assert!(channels > 1000 && refused > 0);
}
