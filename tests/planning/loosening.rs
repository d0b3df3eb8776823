//! Taking a limit away, or allowing more, leaves the earlier plan valid. So it must not give a worse one.

use gridless::scenario::{Catalogue, Ordering, Preset, Protection, ReservedRange, Transceivers};
use gridless::{Method, Options, Plan, Scenario, Status};

use crate::{lettered, options};

fn solve(scenario: &Scenario, method: Method) -> Plan {
    gridless::solve(scenario, &Options::new(method)).unwrap()
}

/// The plan for `scenario`, once it is shown to be as good as one for it after `tighten`.
#[track_caller]
fn no_worse_than(scenario: &Scenario, method: Method, tighten: impl Fn(&mut Scenario)) -> Plan {
    let mut tighter = scenario.clone();
    tighten(&mut tighter);
    let (plan, rival) = (solve(scenario, method), solve(&tighter, method));
    assert!(
        rival.serves_all() && plan.serves_all(),
        "{:?}",
        plan.blocked
    );
    assert!(
        plan.spectrum_ghz <= rival.spectrum_ghz + 1e-3,
        "{} GHz against {}",
        plan.spectrum_ghz,
        rival.spectrum_ghz
    );
    plan
}

fn enforce_band(scenario: &mut Scenario) {
    scenario.limits.enforce_band = true;
}

#[test]
fn the_fixed_grid_keeps_apart_the_channels_that_disturb_each_other() {
    for (links, half) in [
        (
            "AB 13, BC 20, CA 3, AC 10",
            "AB 100, CB 600, AC 300, CB 100, AC 100, AB 300, AC 100",
        ),
        (
            "AB 13, BC 2, CD 14, DE 19, EA 10",
            "BC 200, CD 200, CA 100, EB 600, DE 400",
        ),
    ] {
        no_worse_than(
            &lettered(links, &format!("{half}, {half}")),
            Method::Fixed,
            enforce_band,
        );
    }
}

#[test]
fn a_first_fit_far_up_the_band_is_not_where_the_search_stays() {
    let mut scenario = lettered(
        "AB 15, BC 14, CD 20, DE 20, EA 9, DC 9",
        "BC 100, AB 400, EA 400, DE 400, BA 100",
    );
    scenario.limits.max_carriers = 2;
    for (demand, protection) in [
        (1, Protection::Node),
        (2, Protection::Node),
        (3, Protection::Link),
    ] {
        scenario.demands[demand].protection = Some(protection);
    }
    no_worse_than(&scenario, Method::Fixed, enforce_band);
}

#[test]
fn amplifiers_too_weak_for_the_first_routes_still_give_a_plan() {
    let mut scenario = lettered(
        "AB 12, BC 16, CA 2, AB 8, AC 7",
        "BA 300, BC 400, BC 400, CA 100, AB 400, CB 300",
    );
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenZrPlus));
    (scenario.limits.max_carriers, scenario.limits.guard_ghz) = (3, 2.0);
    (scenario.grid.slot_ghz, scenario.fiber.max_output_dbm) = (12.5, Some(5.0));
    no_worse_than(&scenario, Method::Flexible, enforce_band);
}

#[test]
fn amplifiers_too_weak_for_all_carry_some_and_name_the_rest() {
    let mut scenario = lettered("AB 20", &["AB 400"; 12].join(", "));
    scenario.fiber.max_output_dbm = Some(3.0);
    let plan = solve(&scenario, Method::Flexible);
    assert!((1..12).contains(&plan.channels.len()));
    assert_eq!(plan.channels.len() + plan.blocked.len(), 12);
    assert!(
        plan.blocked[0].reason.contains("more power"),
        "{:?}",
        plan.blocked
    );
    assert_ne!(plan.status, Status::Optimal);
    assert_eq!(gridless::check(&scenario, &plan).unwrap(), []);
}

#[test]
fn many_ways_to_split_leave_room_for_sturdier_formats() {
    let mut scenario = lettered(
        "AB 3, BC 7, CD 4, DE 1, EA 6",
        "AC 300, EA 600, AC 100, AC 100, EC 200, BA 600, AB 400, DC 200, EC 100",
    );
    scenario.demands[0].protection = Some(Protection::Node);
    scenario.demands[1].protection = Some(Protection::Link);
    scenario
        .limits
        .reserved
        .push(ReservedRange::new(20.0, 25.0))
        .unwrap();
    (scenario.limits.max_carriers, scenario.limits.band_ghz) = (6, 150.0);
    enforce_band(&mut scenario);
    no_worse_than(&scenario, Method::Flexible, |tighter| {
        tighter.limits.max_carriers = 1
    });
}

#[test]
fn a_demand_too_wide_for_one_route_takes_two() {
    let mut scenario = lettered("AB 2, BC 2, AC 2", "AB 600");
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenRoadm));
    (scenario.limits.max_carriers, scenario.limits.guard_ghz) = (2, 10.0);
    (scenario.limits.band_ghz, scenario.grid.slot_ghz) = (150.0, 12.5);
    enforce_band(&mut scenario);
    for method in [Method::Flexible, Method::Reach] {
        let plan = solve(&scenario, method);
        assert!(plan.serves_all(), "{method}");
        assert_ne!(plan.channels[0].route, plan.channels[1].route);
    }
}

#[test]
fn a_demand_is_split_around_a_reserved_range() {
    // 20 and 30 GHz are left, and PM-64QAM takes 33.3 for the whole.
    let mut scenario = lettered("AB 1", "AB 400");
    scenario
        .limits
        .reserved
        .push(ReservedRange::new(30.0, 80.0))
        .unwrap();
    (scenario.limits.max_carriers, scenario.limits.band_ghz) = (4, 100.0);
    enforce_band(&mut scenario);
    assert!(solve(&scenario, Method::Flexible).serves_all());
}

#[test]
fn in_a_given_order_too_the_reason_is_the_amplifiers_power() {
    let mut scenario = lettered("AB 20", "AB 100, AB 1000, AB 1000, AB 1000, AB 100");
    scenario.ordering = Ordering::Given;
    for max_output_dbm in [7.0, -12.0] {
        scenario.fiber.max_output_dbm = Some(max_output_dbm);
        let plan = solve(&scenario, Method::Flexible);
        assert!(!plan.blocked.is_empty());
        assert_eq!(plan.channels.len() + plan.blocked.len(), 5);
        for blocked in plan.blocked {
            assert!(blocked.reason.contains("power"), "{}", blocked.reason);
        }
    }
}

#[test]
fn on_little_effort_a_large_full_network_carries_as_much_as_by_a_reach_table() {
    let mut scenario = Preset::named("cost239").unwrap().scenario();
    scenario.demands = vec![scenario.demands; 28].concat();
    enforce_band(&mut scenario);
    let carried = |method| {
        let plan = gridless::solve(&scenario, &options(method, 0.01, 0.1)).unwrap();
        plan.carried_gbps.unwrap()
    };
    assert!(carried(Method::Flexible) >= carried(Method::Reach));
}

#[test]
fn a_plans_own_width_as_a_hard_band_keeps_the_plan() {
    let options = options(Method::Flexible, 0.01, 0.05);
    for name in ["chain-38", "cost239", "nsfnet"] {
        let mut scenario = Preset::named(name).unwrap().scenario();
        scenario.ordering = Ordering::Optimize;
        let free = gridless::solve(&scenario, &options).unwrap();
        scenario.limits.band_ghz = free.spectrum_ghz;
        enforce_band(&mut scenario);
        let held = gridless::solve(&scenario, &options).unwrap();
        assert!(held.channels == free.channels, "{name}");
    }
}
