//! The steps of a saving, and the part of it that is proved.

use gridless::compare::{Saving, Variant, needed_ghz};
use gridless::scenario::{Ordering, Preset};
use gridless::{Method, Plan, Scenario};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::families::family;
use crate::floor::{least_ghz, random_triangle};
use crate::{assert_near, options, solve};

/// The flexible plan and its saving, after a search so short that the fixed plan is seldom the best.
fn hasty_saving(scenario: &Scenario) -> Option<(Plan, Saving)> {
    let [flexible, fixed] = [Method::Flexible, Method::Fixed]
        .map(|method| gridless::solve(scenario, &options(method, 0.01, 0.005)).unwrap());
    let saving = Saving::new(&flexible, &fixed).filter(|_| flexible.serves_all())?;
    assert!(
        saving
            .at_least
            .is_none_or(|share| share <= saving.found + 1e-9)
    );
    Some((flexible, saving))
}

#[test]
fn the_proved_saving_is_never_above_that_against_the_best_fixed_plan_of_all() {
    let (mut random, mut compared) = (Pcg64::seed_from_u64(21), 0);
    for _ in 0..30 {
        let mut scenario = random_triangle(&mut random);
        scenario.grid.fixed_spacing_ghz = [37.5, 50.0, 100.0][random.random_range(0..3)];
        if let Some((flexible, saving)) = hasty_saving(&scenario) {
            let best_ghz = least_ghz(&scenario, &scenario.demands, Method::Fixed);
            assert!(
                saving.at_least.unwrap() <= 1.0 - flexible.spectrum_ghz / best_ghz + 1e-9,
                "{}",
                scenario.to_json()
            );
            compared += usize::from(best_ghz.is_finite());
        }
    }
    assert!(compared >= 15, "{compared}");
}

#[test]
fn the_proved_saving_is_never_above_that_against_any_valid_fixed_plan() {
    let (mut random, mut compared, mut with_room) = (Pcg64::seed_from_u64(21), 0, 0);
    for (seed, mut scenario) in [
        family("ordinary", 0..40, None),
        family("small", 0..12, None),
    ]
    .concat()
    {
        scenario.ordering = Ordering::Given;
        let Some((
            flexible,
            Saving {
                found,
                at_least: Some(at_least),
            },
        )) = hasty_saving(&scenario)
        else {
            continue;
        };
        with_room += usize::from(at_least < found - 1e-6);
        scenario.ordering = Ordering::Optimize;
        for other_seed in 0..3 {
            scenario.demands.shuffle(&mut random);
            scenario.seed = other_seed;
            let fixed = solve(&scenario, Method::Fixed);
            if fixed.serves_all() && gridless::check(&scenario, &fixed).unwrap().is_empty() {
                assert!(
                    at_least <= 1.0 - flexible.spectrum_ghz / fixed.spectrum_ghz + 1e-9,
                    "seed {seed}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared >= 30 && with_room >= 5, "{compared}, {with_room}");
}

#[test]
fn merged_demands_fill_six_slots_of_the_opening_chain() {
    let merged = Variant::Merged
        .changed(&Preset::named("chain-6").unwrap().scenario())
        .unwrap();
    assert_eq!(
        merged.demands.iter().map(|it| it.gbps).collect::<Vec<_>>(),
        [1200.0, 1250.0, 1250.0]
    );
    assert_eq!(solve(&merged, Method::Fixed).spectrum_ghz, 300.0);
}

#[test]
fn a_fixed_channel_needs_its_share_of_what_its_demand_holds_on_the_flexible_grid() {
    // One span takes PM-64QAM, at 12 bit/s/Hz. So 900 Gb/s holds 75 GHz, or two slots.
    let mut scenario = crate::one_link(1, &[900.0]);
    scenario.limits.max_carriers = 2;
    let [fixed, flexible] =
        [Method::Fixed, Method::Flexible].map(|method| solve(&scenario, method));
    let needed = needed_ghz(&fixed, &flexible);
    assert_eq!(needed.len(), 2);
    needed
        .into_iter()
        .for_each(|ghz| assert_near(ghz.unwrap(), 37.5, 1e-9));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_gives_the_steps_and_no_saving_where_the_fixed_grid_fails() {
    let compare = |preset: &str| -> serde_json::Value {
        let (code, json, errors) = crate::command::gridless(
            &crate::project_file(""),
            &format!("compare --preset {preset} --json"),
        );
        assert_eq!((code, errors.as_str()), (0, ""));
        serde_json::from_str(&json).unwrap()
    };
    let chain = compare("chain-6");
    let steps = chain["steps"].as_array().unwrap();
    let names: Vec<_> = steps
        .iter()
        .map(|step| step["name"].as_str().unwrap())
        .collect();
    assert_eq!(
        names,
        ["fixed", "best_fixed", "reach", "common_psd", "flexible"]
    );
    let widths: Vec<_> = steps
        .iter()
        .map(|step| step["spectrum_ghz"].as_f64().unwrap())
        .collect();
    // Eleven slots; then six channels of PM-8QAM and five of PM-16QAM; and BONMIN's optimum.
    assert_eq!(widths[..2], [11.0 * 50.0, 11.0 * 37.5]);
    assert_near(widths[2], 6.0 * 200.0 / 6.0 + 5.0 * 250.0 / 8.0, 1e-6);
    assert_near(widths[4], 292.97, 3.0);
    assert!(widths[4] < widths[3] && widths[3] < widths[2]);
    assert!(steps.iter().all(|step| step["transceiver_count"] == 16));
    for key in ["saving", "saving_at_least"] {
        assert_near(chain[key].as_f64().unwrap(), 1.0 - widths[4] / 550.0, 1e-6);
    }
    let far = compare("chain-20");
    assert!(
        far["saving"].is_null()
            && far["saving_at_least"].is_null()
            && far["steps"][0]["lost_demands"] != 0
    );
}
