//! Hard bands, reserved ranges, lit channels and protection together, on random networks, judged
//! by the Python checker.

use gridless::plan::{FaultKind, evaluate, freeze};
use gridless::scenario::{
    Catalogue, Link, Ordering, Protection, ReservedRange, Roadm, Transceivers, generate,
};
use gridless::{Method, Plan, Scenario, Status};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::reference::objections;
use crate::{assert_near, one_link, options, solve};

const METHODS: [Method; 3] = [Method::Flexible, Method::Fixed, Method::Reach];

fn add_traffic(scenario: &mut Scenario, count: usize, random: &mut Pcg64) {
    for mut demand in generate::random_traffic(
        &scenario.nodes,
        count,
        &[100.0, 200.0, 400.0],
        random.random(),
    ) {
        demand.protection = [None, None, Some(Protection::Link), Some(Protection::Node)]
            .choose(random)
            .copied()
            .flatten();
        scenario.demands.push(demand);
    }
}

fn random_scenario(random: &mut Pcg64) -> Scenario {
    let mut scenario = generate::ring(5, 1);
    scenario
        .links
        .extend([("A", "C"), ("A", "B")].map(|(from, to)| Link::with_spans(from, to, 1)));
    for link in &mut scenario.links {
        *link = Link::with_spans(&link.from, &link.to, random.random_range(1..8));
        link.one_way = random.random_bool(0.1);
    }
    scenario.ordering = *[
        Ordering::Given,
        Ordering::Grouped,
        Ordering::Optimize,
        Ordering::Optimize,
    ]
    .choose(random)
    .unwrap();
    scenario.grid.slot_ghz = *[0.0, 0.0, 6.25, 12.5].choose(random).unwrap();
    scenario.limits.guard_ghz = *[0.0, 0.0, 3.0].choose(random).unwrap();
    scenario.limits.max_carriers = random.random_range(1..4);
    [scenario.model.sci, scenario.model.droop] = random.random();
    scenario.roadm = random.random_bool(0.3).then(Roadm::default);
    scenario.fiber.max_output_dbm = random.random_bool(0.3).then_some(9.0);
    if random.random_bool(0.3) {
        (scenario.transceivers, scenario.grid.fixed_spacing_ghz) = (
            Some(Transceivers::Modes(Catalogue::OpenZrPlus.modes().to_vec())),
            75.0,
        );
    }
    for _ in 0..random.random_range(0..4) {
        let low_ghz = random.random_range(0.0..300.0);
        let mut range = ReservedRange::new(low_ghz, low_ghz + random.random_range(1.0..60.0));
        range.link = random
            .random_bool(0.6)
            .then(|| random.random_range(0..scenario.links.len()));
        scenario.limits.reserved.push(range).unwrap();
    }
    if random.random() {
        (scenario.limits.band_ghz, scenario.limits.enforce_band) =
            (random.random_range(100.0..600.0), true);
    }
    add_traffic(&mut scenario, 8, random);
    scenario.demands[0].protection = Some(Protection::Link);
    scenario
}

#[track_caller]
fn solve_and_check(scenario: &Scenario, method: Method) -> Plan {
    let plan = gridless::solve(scenario, &options(method, 0.01, 0.02)).unwrap();
    let context = format!("{method} on {}", scenario.to_json());
    assert_eq!(objections(scenario, &plan), None, "{context}");
    assert_eq!(gridless::check(scenario, &plan).unwrap(), [], "{context}");
    assert!(
        plan.carried_gbps <= plan.carried_ceiling_gbps || !scenario.limits.enforce_band,
        "{context}"
    );
    assert!(
        plan.blocked
            .iter()
            .all(|blocked| !blocked.reason.starts_with("the search")),
        "{:?}: {context}",
        plan.blocked
    );
    plan
}

#[test]
fn every_method_keeps_every_constraint_before_and_after_freezing() {
    let (mut blocked, mut added, mut backups) = (0, 0, 0);
    for seed in 0..30 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut scenario = random_scenario(random);
        scenario.limits.margin_db = *[0.0, 1.0].choose(random).unwrap();
        let first = solve_and_check(&scenario, METHODS[seed as usize % 3]);
        let mut frozen =
            Scenario::from_json(&freeze(&scenario, &first).unwrap().to_json()).unwrap();
        frozen.limits.margin_db = 0.0;
        add_traffic(&mut frozen, 4, random);
        for method in METHODS {
            let plan = solve_and_check(&frozen, method);
            let lit: Vec<_> = plan.channels.iter().filter(|channel| channel.lit).collect();
            assert_eq!(lit.len(), first.channels.len());
            for old in &first.channels {
                let is_same = |new: &&gridless::plan::Channel| {
                    (&new.links, &new.format, new.center_ghz, new.psd_uw_ghz)
                        == (&old.links, &old.format, old.center_ghz, old.psd_uw_ghz)
                        && (new.frequency_thz - old.frequency_thz).abs() < 1e-9
                };
                assert!(
                    lit.iter().any(is_same)
                        || method == Method::Fixed && first.method != Method::Fixed,
                    "seed {seed}, {method}: {old:?}"
                );
            }
            blocked += plan.blocked.len();
            added += plan.channels.len() - lit.len();
            backups += plan
                .channels
                .iter()
                .filter(|channel| channel.is_backup())
                .count();
        }
    }
    assert!(
        blocked > 50 && added > 100 && backups > 100,
        "{blocked} blocked, {added} added, {backups} backups"
    );
}

#[test]
fn bounds_hold_for_a_plan_that_is_known_to_be_valid() {
    // A plan with part of its channels lit is still a plan, so no floor is above it and no ceiling under it.
    for seed in 100..130 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (scenario, method) = (random_scenario(random), METHODS[seed as usize % 2]);
        let known = gridless::solve(&scenario, &options(method, 0.01, 0.02)).unwrap();
        let mut partly = freeze(&scenario, &known).unwrap();
        partly.demands.retain(|demand| demand.is_lit());
        for demand in partly.demands.iter_mut().filter(|_| random.random()) {
            (
                demand.center_ghz,
                demand.psd_uw_ghz,
                demand.backup,
                demand.route,
                demand.links,
            ) = (None, None, None, None, None);
            // A pinned format would bind the backup, which may have had another.
            demand.format = demand.format.take().filter(|_| demand.protection.is_none());
        }
        (partly.limits.band_ghz, partly.limits.enforce_band) = (known.spectrum_ghz.max(1.0), true);
        let plan = gridless::solve(&partly, &options(method, 0.01, 0.02)).unwrap();
        assert!(
            plan.carried_ceiling_gbps.unwrap_or(0.0) >= plan.offered_gbps * (1.0 - 1e-9),
            "seed {seed}"
        );
        assert!(
            plan.any_routing_floor_ghz <= Some(known.spectrum_ghz + 1e-6),
            "seed {seed}"
        );
    }
}

#[test]
fn a_range_at_the_bottom_moves_the_optimum_up_by_its_width() {
    for (spans, guard_ghz) in [(8, 0.0), (12, 2.0), (25, 0.0)] {
        let mut link = one_link(spans, &[200.0, 400.0, 200.0, 100.0, 200.0]);
        link.limits.guard_ghz = guard_ghz;
        let exact = options(Method::Flexible, 1e-3, 1.0);
        let free = gridless::solve(&link, &exact).unwrap();
        link.limits
            .reserved
            .push(ReservedRange::new(0.0, 40.0))
            .unwrap();
        let moved = gridless::solve(&link, &exact).unwrap();
        let expected = free.objective.unwrap() + 40.0 + guard_ghz / 2.0;
        assert_eq!(moved.status, Status::Optimal, "{spans} spans");
        assert_near(moved.objective.unwrap(), expected, 1.5e-3 * expected);
        assert!(moved.lower_bound.unwrap() <= expected);
    }
}

#[test]
fn a_range_on_one_link_leaves_the_others_free() {
    let mut scenario = generate::tandem(1, 300.0, 1);
    let mut range = ReservedRange::new(0.0, 100.0);
    range.link = Some(1);
    scenario.limits.reserved.push(range).unwrap();
    scenario.ordering = Ordering::Optimize;
    let mut plan = solve(&scenario, Method::Flexible);
    // Two channels of 25 GHz must lie above the range, and A–B need not.
    assert_near(plan.spectrum_ghz, 150.0, 1e-3);
    assert_near(plan.any_routing_floor_ghz.unwrap(), 150.0, 0.1);
    assert!(plan.channels[1].center_ghz < 100.0);

    plan.channels[2].center_ghz = 50.0;
    let (_, faults) = evaluate(&scenario, &plan).unwrap();
    assert_eq!(
        faults
            .iter()
            .map(|fault| (fault.kind, fault.demands[0]))
            .collect::<Vec<_>>(),
        [(FaultKind::Reserved, 2)]
    );
}

#[test]
fn a_bad_range_is_named() {
    let with = |reserved: &str| {
        let text = one_link(1, &[100.0]).to_json().replacen(
            '{',
            &format!(r#"{{"limits": {{"reserved": {reserved}}},"#),
            1,
        );
        Scenario::from_json(&text).unwrap_err().to_string()
    };
    assert!(
        with(r#"[{"low_ghz": 5, "high_ghz": 5}]"#)
            .starts_with("limits.reserved[0].high_ghz: is 5; enter more")
    );
    assert!(
        with(r#"[{"low_ghz": 0, "high_ghz": 5, "link": 1}]"#)
            .starts_with("limits.reserved[0].link: there is no links[1]")
    );
    assert!(
        with(&format!(
            "[{}]",
            [r#"{"low_ghz": 0, "high_ghz": 5}"#; 257].join(",")
        ))
        .contains("more than 256 ranges")
    );
}

#[test]
fn the_fixed_grid_keeps_off_the_frequencies_that_are_reserved() {
    let mut scenario = one_link(2, &[200.0; 3]);
    scenario
        .limits
        .reserved
        .push(ReservedRange::new(50.0, 100.0))
        .unwrap();
    for channel in solve(&scenario, Method::Fixed).channels {
        // The range is 191.35 to 191.4 THz, and a slot reaches 0.025 THz to each side.
        assert!((channel.frequency_thz - 191.375).abs() > 0.05 - 1e-9);
    }
}

#[test]
fn the_fixed_grid_advises_splitting_in_a_hard_band_too() {
    let mut scenario = one_link(2, &[800.0]);
    (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, 400.0);
    let split = solve(&scenario, Method::Fixed).if_split.unwrap();
    assert_eq!((split.max_carriers, split.spectrum_ghz), (2, 100.0));
}

#[test]
fn a_channel_that_fills_its_gap_still_gets_its_best_power() {
    let mut scenario = one_link(2, &[400.0]);
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    scenario
        .limits
        .reserved
        .push(ReservedRange::new(50.0, 100.0))
        .unwrap();
    (scenario.limits.enforce_band, scenario.limits.band_ghz) = (true, 150.0);
    (scenario.limits.max_carriers, scenario.model.sci) = (2, true);
    let [flexible, reach] =
        [Method::Flexible, Method::Reach].map(|method| solve(&scenario, method));
    assert!(flexible.worst_margin_db >= reach.worst_margin_db && reach.worst_margin_db > Some(3.0));
}
