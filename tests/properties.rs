//! What holds for every scenario and every file, tried on seeded random ones.

use gridless::import::{self, File, Traffic};
use gridless::plan::FaultKind;
use gridless::scenario::{
    Catalogue, Demand, Link, Node, Ordering, Roadm, Span, Spans, Transceivers,
};
use gridless::{Method, Options, Plan, Scenario, Status};
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig {
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

prop_compose! {
    fn span()(
        length_km in 1.0..130.0, db_km in 0.16..0.28, loss_kind in 0..3, lumped_db in [0.0..2.0, 0.0..2.0],
        figure_db in option::of(-1.0..9.0), gamma in option::of(0.7..2.0), beta2 in option::of(-28.0..-3.0),
        offset_db in select(&[0.0, 0.0, -2.0, 1.5][..]),
    ) -> Span {
        let mut span = Span::new(length_km);
        span.attenuation_db_km = (loss_kind == 1).then_some(db_km);
        span.loss_db = (loss_kind == 2).then_some(db_km * length_km);
        [span.input_loss_db, span.output_loss_db] = lumped_db;
        span.power_offset_db = offset_db;
        (span.noise_figure_db, span.gamma_per_w_km, span.beta2_ps2_km) = (figure_db, gamma, beta2);
        span
    }
}

prop_compose! {
    /// Without its ends.
    fn link()(
        kind in 0..3, length_km in 5.0..2500.0, count in 1..25_u32, spans in vec(span(), 1..6),
        one_way in prop::bool::weighted(0.2), n_sp in option::of(1.0..3.0),
    ) -> Link {
        let mut link = if kind == 0 { Link::with_length("", "", length_km) } else { Link::with_spans("", "", count) };
        if kind == 2 {
            link.spans = Some(Spans::List(spans));
        }
        (link.one_way, link.fiber.n_sp) = (one_way, n_sp);
        link
    }
}

prop_compose! {
    /// Without a network.
    fn settings()(
        flags in any::<[bool; 2]>(), transceiver_db in option::of(15.0..35.0), seed in any::<u64>(),
        guard_ghz in select(&[0.0, 0.0, 4.5][..]), margin_db in select(&[0.0, 1.5][..]),
        slot_ghz in select(&[0.0, 0.0, 3.125, 12.5][..]), power in select(&[0.0, 0.0, 2.0][..]),
        ordering in select(&[Ordering::Given, Ordering::Grouped, Ordering::Optimize][..]),
    ) -> Scenario {
        let mut scenario = Scenario::default();
        [scenario.model.sci, scenario.model.manakov] = flags;
        (scenario.model.transceiver_snr_db, scenario.seed, scenario.ordering) = (transceiver_db, seed, ordering);
        (scenario.limits.guard_ghz, scenario.limits.margin_db) = (guard_ghz, margin_db);
        (scenario.grid.slot_ghz, scenario.weights.power) = (slot_ghz, power);
        scenario
    }
}

prop_compose! {
    /// Without a network. Half have no line system.
    fn equipped()(
        mut scenario in settings(), is_equipped: bool, flags in any::<[bool; 2]>(), max_carriers in 1..5_usize,
        osnrs_db in [option::of(25.0..45.0), option::of(25.0..45.0)], max_output_dbm in option::of(3.0..20.0),
        catalogue in option::of(select(&[Catalogue::OpenRoadm, Catalogue::OpenZrPlus][..])),
        spacing_ghz in select(&[50.0, 75.0, 150.0][..]),
    ) -> Scenario {
        if is_equipped {
            (scenario.roadm, scenario.model.droop) = (flags[0].then(Roadm::default), flags[1]);
            [scenario.model.tx_osnr_db, scenario.model.add_drop_osnr_db] = osnrs_db;
            (scenario.fiber.max_output_dbm, scenario.limits.max_carriers) = (max_output_dbm, max_carriers);
            (scenario.transceivers, scenario.grid.fixed_spacing_ghz) = (catalogue.map(Transceivers::Catalogue), spacing_ghz);
        }
        scenario
    }
}

prop_compose! {
    /// Links may be parallel, one-way or too long, and nodes may be cut off.
    fn scenario()(
        mut scenario in equipped(), names in vec(vec(any::<char>(), 0..4), 2..6),
        links in vec((any::<[Index; 2]>(), link()), 1..8),
        demands in vec((any::<[Index; 2]>(), 10.0..450.0, option::weighted(0.15, 0..6_usize)), 1..9),
    ) -> Scenario {
        let names: Vec<String> =
            names.iter().zip('A'..).map(|(name, first)| [first].iter().chain(name).collect()).collect();
        let ends = |[from, step]: [Index; 2]| {
            let from = from.index(names.len());
            (names[from].clone(), names[(from + 1 + step.index(names.len() - 1)) % names.len()].clone())
        };
        scenario.nodes = names.iter().map(Node::new).collect();
        for (pair, mut link) in links {
            (link.from, link.to) = ends(pair);
            scenario.links.push(link);
        }
        for (pair, gbps, format) in demands {
            let (from, to) = ends(pair);
            let mut demand = Demand::new(from, to, gbps);
            demand.format = format.map(|format| format_name(&scenario, format));
            scenario.demands.push(demand);
        }
        scenario
    }
}

fn format_name(scenario: &Scenario, index: usize) -> String {
    let names = scenario.format_names();
    names[index % names.len()].to_owned()
}

fn samples() -> Vec<File> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .iter()
        .map(|path| {
            File::new(
                path.file_name().unwrap().to_string_lossy(),
                std::fs::read(path).unwrap(),
            )
        })
        .collect()
}

/// Replaces up to so many bytes at a place with a piece that parsers care about.
type Edit = (Index, usize, &'static str);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let pieces =
        "|0|-1|1e308|1e-308|99999|null|NaN|[|]|{|}|(|)|<|>|\"|,|;|\t|\n|é|\0|#|[null]|Roadm";
    vec(
        (
            any::<Index>(),
            0..6_usize,
            select(pieces.split('|').collect::<Vec<_>>()),
        ),
        1..4,
    )
}

fn mutate(bytes: &mut Vec<u8>, edits: &[Edit]) {
    for (place, length, piece) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + length), piece.bytes());
    }
}

fn quick(method: Method) -> Options {
    let mut options = Options::new(method);
    options.effort = Some(0.01);
    options
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn files_and_links_give_back_the_same_scenario(scenario in scenario()) {
        prop_assert_eq!(&Scenario::from_json(&scenario.to_json())?, &scenario);
        prop_assert_eq!(&Scenario::from_link(&scenario.to_link())?, &scenario);
        let file = File::new("scenario", scenario.to_json());
        prop_assert_eq!(&import::read(&[file], &import::Options::default())?.scenario, &scenario);
    }

    #[test]
    fn no_choice_of_formats_beats_the_bound(
        mut scenario in scenario(), changes in vec((any::<Index>(), 0..6_usize), 3),
    ) {
        // With the order given, pinning a format changes neither routes nor order.
        (scenario.ordering, scenario.limits.max_carriers) = (Ordering::Given, 1);
        let plan = gridless::solve(&scenario, &quick(Method::Flexible))?;
        let Some(bound) = plan.lower_bound.filter(|_| !plan.channels.is_empty()) else { return Ok(()) };
        let mut pinned = scenario.clone();
        for channel in &plan.channels {
            pinned.demands[channel.demand].format = Some(channel.format.clone());
        }
        for (demand, format) in changes {
            let (mut rival, demand) = (pinned.clone(), demand.get(&plan.channels).demand);
            if scenario.demands[demand].format.is_none() {
                rival.demands[demand].format = Some(format_name(&scenario, format));
            }
            let other = gridless::solve(&rival, &quick(Method::Flexible))?;
            let carries_the_same = other.channels.iter().map(|it| it.demand).eq(plan.channels.iter().map(|it| it.demand));
            if carries_the_same && gridless::check(&rival, &other)?.is_empty() {
                prop_assert!(other.objective >= Some(bound * (1.0 - 1e-9)), "{}", rival.to_json());
            }
        }
    }

    #[test]
    fn every_plan_verifies(scenario in scenario()) {
        for method in [Method::Flexible, Method::Fixed, Method::Reach] {
            let plan = gridless::solve(&scenario, &quick(method))?;
            prop_assert_eq!(&Plan::from_json(&plan.to_json())?, &plan);
            let mut faults = gridless::check(&scenario, &plan)?;
            if !matches!(plan.status, Status::Optimal | Status::Feasible) {
                // A search may end without a plan, and the fixed grid shows by how many dB it fails.
                let is_shortfall = |kind| method == Method::Fixed && kind == FaultKind::Snr;
                faults.retain(|fault| !plan.channels.is_empty() && !is_shortfall(fault.kind));
            }
            prop_assert_eq!(faults, [], "{} on {}", method, scenario.to_json());
            // A bound above its own plan fails an assertion in the search. Nothing guards the floor so.
            if let Some(floor_ghz) = plan.any_routing_floor_ghz {
                prop_assert!(floor_ghz <= plan.spectrum_ghz * (1.0 + 1e-9), "{} on {}", method, scenario.to_json());
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_an_error_or_a_scenario_that_opens(
        mut file in select(samples()), edits in edits(), generates: bool,
    ) {
        mutate(&mut file.bytes, &edits);
        let network = match file.name.as_str() {
            "gnpy-equipment.json" | "gnpy-services.json" => Some(&include_bytes!("samples/gnpy-topology.json")[..]),
            "demands.csv" | "matrix.csv" => Some(&include_bytes!("samples/links.csv")[..]),
            _ => None,
        };
        let files: Vec<File> = network.map(|bytes| File::new("network", bytes)).into_iter().chain([file]).collect();
        let mut options = import::Options::default();
        options.traffic = generates.then_some(Traffic::Random);
        match import::read(&files, &options) {
            Ok(imported) => prop_assert_eq!(Scenario::from_json(&imported.scenario.to_json())?, imported.scenario),
            Err(error) => prop_assert!(error.message.contains(';'), "no remedy in: {}", error),
        }
    }
}
