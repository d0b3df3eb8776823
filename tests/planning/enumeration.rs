//! Branch-and-bound against trying every combination of formats, on seeded random networks.

use gridless::scenario::{
    DispersionPenalty, Format, Link, Ordering, Roadm, Span, Spans, TransceiverMode, Transceivers,
    generate,
};
use gridless::{Method, Plan, Scenario, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::oracle::{ASE, MU, combinations};
use crate::{assert_near, one_link, options};

const SEEDS: u64 = 4;

/// Four demands on a chain or a ring, and three neighbouring formats of Table I at distances where each might win.
fn random_network(random: &mut Pcg64) -> Scenario {
    let mut scenario = if random.random() {
        generate::chain(3, 1)
    } else {
        generate::ring(4, 1)
    };
    let first = random.random_range(0..4);
    scenario.formats = Format::standard()[first..first + 3].to_vec();
    let reach = 650.0 / scenario.formats[1].snr_threshold;
    for link in &mut scenario.links {
        link.spans = Some(Spans::Count(
            (reach * random.random_range(0.3..0.9)).ceil() as u32
        ));
    }
    // Traffic in one direction shares more fibres.
    scenario.demands = generate::random_traffic(&scenario.nodes[..3], 4, &[200.0], random.random());
    for demand in scenario
        .demands
        .iter_mut()
        .filter(|demand| demand.from > demand.to)
    {
        std::mem::swap(&mut demand.from, &mut demand.to);
    }
    scenario.ordering = Ordering::Given;
    scenario
}

fn solve_exactly(scenario: &Scenario) -> Plan {
    gridless::solve(scenario, &options(Method::Flexible, 1e-5, 1.0)).unwrap()
}

fn least_by_enumeration(scenario: &Scenario) -> Option<f64> {
    let solve_pinned = |picks: Vec<usize>| {
        let mut pinned = scenario.clone();
        for (demand, pick) in pinned.demands.iter_mut().zip(picks) {
            let name = scenario.format_names()[pick];
            if demand.format.get_or_insert_with(|| name.to_owned()) != name {
                return None;
            }
        }
        Some(solve_exactly(&pinned))
            .filter(Plan::serves_all)?
            .objective
    };
    combinations(scenario.format_names().len(), scenario.demands.len())
        .filter_map(solve_pinned)
        .reduce(f64::min)
}

fn agrees_with_enumeration(change: impl Fn(&mut Scenario, &mut Pcg64)) {
    let mut compared = 0;
    for seed in 0..SEEDS {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut scenario = random_network(&mut random);
        change(&mut scenario, &mut random);
        let (plan, context) = (solve_exactly(&scenario), scenario.to_json());
        let Some(least) = least_by_enumeration(&scenario) else {
            assert_eq!(plan.status, Status::Infeasible, "{context}");
            continue;
        };
        assert_eq!(gridless::check(&scenario, &plan).unwrap(), [], "{context}");
        assert!(
            (plan.objective.unwrap() / least - 1.0).abs() < 1e-4,
            "{:?} is not {least}: {context}",
            plan.objective
        );
        assert!(
            plan.status == Status::Optimal || scenario.weights.spectrum == 0.0,
            "{:?}: {context}",
            plan.gap
        );
        // A loose gap prunes most, so its bound is the one most at risk.
        for bound in [
            plan.lower_bound,
            crate::solve(&scenario, Method::Flexible).lower_bound,
        ] {
            assert!(
                bound.unwrap() <= least * (1.0 + 1e-9),
                "{bound:?} is above {least}: {context}"
            );
        }
        compared += 1;
    }
    assert!(
        compared >= SEEDS / 2,
        "only {compared} networks could be served"
    );
}

#[test]
fn the_papers_model() {
    agrees_with_enumeration(|_, _| ());
}

#[test]
fn all_six_formats() {
    agrees_with_enumeration(|scenario, _| {
        scenario.formats = Format::standard();
        scenario.demands.truncate(3);
    });
}

#[test]
fn self_channel_interference() {
    agrees_with_enumeration(|scenario, random| {
        (scenario.model.sci, scenario.model.manakov) = (true, random.random())
    });
}

#[test]
fn guard_bands() {
    agrees_with_enumeration(|scenario, random| {
        scenario.limits.guard_ghz = random.random_range(1.0..20.0)
    });
}

#[test]
fn required_margins() {
    agrees_with_enumeration(|scenario, random| {
        scenario.limits.margin_db = random.random_range(0.5..3.0)
    });
}

#[test]
fn a_low_psd_limit() {
    agrees_with_enumeration(|scenario, random| {
        scenario.limits.max_psd_uw_ghz = random.random_range(15.0..30.0)
    });
}

#[test]
fn a_weight_on_power() {
    agrees_with_enumeration(|scenario, random| {
        scenario.weights.power = random.random_range(1.0..50.0)
    });
}

#[test]
fn a_weight_on_the_worst_margin() {
    agrees_with_enumeration(|scenario, random| {
        scenario.weights.worst_margin = random.random_range(20.0..300.0)
    });
}

#[test]
fn a_weight_on_all_margins() {
    agrees_with_enumeration(|scenario, random| {
        scenario.weights.total_margin = random.random_range(5.0..100.0)
    });
}

#[test]
fn a_weight_on_spectrum_alone() {
    agrees_with_enumeration(|scenario, _| {
        (
            scenario.weights.spectrum,
            scenario.weights.worst_margin,
            scenario.weights.total_margin,
        ) = (7.0, 0.0, 0.0);
    });
}

#[test]
fn no_weight_on_spectrum() {
    agrees_with_enumeration(|scenario, _| {
        (scenario.weights.spectrum, scenario.weights.power) = (0.0, 1.0)
    });
}

#[test]
fn traffic_in_both_directions_with_every_weight() {
    agrees_with_enumeration(|scenario, _| {
        (
            scenario.weights.power,
            scenario.weights.worst_margin,
            scenario.weights.total_margin,
        ) = (5.0, 30.0, 10.0);
        scenario.demands[..2]
            .iter_mut()
            .for_each(|demand| std::mem::swap(&mut demand.from, &mut demand.to));
    });
}

#[test]
fn pinned_formats() {
    agrees_with_enumeration(|scenario, random| {
        scenario.demands[random.random_range(0..4)].format =
            Some(scenario.formats[random.random_range(0..3)].name.clone());
    });
}

#[test]
fn unequal_rates() {
    agrees_with_enumeration(|scenario, random| {
        scenario.demands.iter_mut().for_each(|demand| {
            demand.gbps = [10.0, 40.0, 100.0, 400.0, 1000.0][random.random_range(0..5)]
        });
    });
}

#[test]
fn an_unsorted_table() {
    agrees_with_enumeration(|scenario, _| scenario.formats.swap(0, 1));
}

#[test]
fn a_single_format() {
    agrees_with_enumeration(|scenario, _| scenario.formats.truncate(1));
}

#[test]
fn dominated_and_repeated_formats() {
    agrees_with_enumeration(|scenario, _| {
        let Format {
            efficiency,
            snr_threshold,
            ..
        } = scenario.formats[1];
        scenario.formats.insert(
            0,
            Format::new("worse", 0.9 * efficiency, 1.1 * snr_threshold),
        );
        scenario
            .formats
            .push(Format::new("twin", efficiency, snr_threshold));
        scenario.demands.truncate(3);
    });
}

#[test]
fn a_random_table() {
    agrees_with_enumeration(|scenario, random| {
        for format in &mut scenario.formats {
            format.efficiency *= random.random_range(0.7..1.3);
            format.snr_threshold *= random.random_range(0.6..1.6);
        }
    });
}

#[test]
fn unequal_spans_parallel_links_and_transceiver_noise() {
    agrees_with_enumeration(|scenario, random| {
        (scenario.model.sci, scenario.model.transceiver_snr_db) = (true, Some(26.0));
        for link in &mut scenario.links {
            let span = |_| {
                let mut span = Span::new(random.random_range(50.0..110.0));
                (span.attenuation_db_km, span.noise_figure_db) =
                    (Some(random.random_range(0.18..0.24)), Some(5.5));
                (span.input_loss_db, span.beta2_ps2_km) = (
                    random.random_range(0.0..1.0),
                    Some(random.random_range(-25.0..-8.0)),
                );
                span
            };
            link.spans = Some(Spans::List(
                (0..link.span_count(&scenario.fiber)).map(span).collect(),
            ));
        }
        let mut twin = Link::with_spans("A", "B", 3);
        twin.one_way = true;
        scenario.demands[0] = gridless::scenario::Demand::new("A", "B", 200.0);
        scenario.demands[0].links = Some(vec![scenario.links.len()]);
        scenario.links.push(twin);
    });
}

#[test]
fn roadms_and_their_ports() {
    agrees_with_enumeration(|scenario, random| {
        scenario.roadm = Some(Roadm::default());
        scenario.links[0].roadm.insert(Roadm::default()).loss_db = random.random_range(20.0..28.0);
        scenario.model.add_drop_osnr_db = Some(random.random_range(28.0..38.0));
        scenario.nodes[1].add_drop_osnr_db = Some(26.0);
    });
}

#[test]
fn transmitter_noise_that_grows_with_the_symbol_rate() {
    agrees_with_enumeration(|scenario, random| {
        scenario.model.tx_osnr_db = Some(random.random_range(24.0..30.0));
        // The margins must count, since only they are approximated while a format is open.
        scenario.weights.total_margin = 20.0;
    });
}

#[test]
fn droop() {
    agrees_with_enumeration(|scenario, random| {
        (scenario.model.droop, scenario.model.sci) = (true, random.random());
        scenario.weights.worst_margin = 30.0;
    });
}

#[test]
fn droop_on_slots_where_formats_share_a_width() {
    agrees_with_enumeration(|scenario, _| {
        scenario.model.droop = true;
        let slot = |format: &Format| mode_like(format, 100.0);
        scenario.transceivers = Some(Transceivers::Modes(
            scenario.formats.iter().map(slot).collect(),
        ));
    });
}

#[test]
fn power_offsets() {
    agrees_with_enumeration(|scenario, random| {
        for link in &mut scenario.links {
            let span = |_| {
                let mut span = Span::new(100.0);
                span.power_offset_db = random.random_range(-2.0..3.0);
                span
            };
            link.spans = Some(Spans::List(
                (0..link.span_count(&scenario.fiber)).map(span).collect(),
            ));
        }
    });
}

#[test]
fn a_limit_on_total_power() {
    let costlier = std::cell::Cell::new(0);
    agrees_with_enumeration(|scenario, random| {
        // Power is then worth having, so the limit costs something even where the formats stay.
        scenario.weights.total_margin = 10.0;
        let free = solve_exactly(scenario);
        let on_link = |link: usize| {
            free.channels
                .iter()
                .filter(move |channel| channel.links.contains(&link))
        };
        let total_mw = |link: usize| {
            on_link(link)
                .map(|channel| 10f64.powf(channel.power_dbm / 10.0))
                .sum::<f64>()
        };
        let most_dbm = 10.0 * total_mw(0).max(total_mw(1)).log10();
        scenario.fiber.max_output_dbm = Some(most_dbm - random.random_range(1.5..3.0));
        let is_costlier =
            solve_exactly(scenario).objective > free.objective.map(|free| 1.001 * free);
        costlier.set(costlier.get() + usize::from(is_costlier));
    });
    assert!(costlier.get() >= 2, "the limit seldom binds");
}

/// A transceiver's mode for 200 Gb/s with the signal and threshold of `format`.
fn mode_like(format: &Format, slot_ghz: f64) -> TransceiverMode {
    let symbol_rate_gbd = format.bandwidth_ghz(200.0);
    let osnr_db = format.threshold_db() + 10.0 * (symbol_rate_gbd / 12.5).log10();
    TransceiverMode::new(&format.name, 200.0, symbol_rate_gbd, slot_ghz, osnr_db)
}

#[test]
fn real_modes_with_slots_costs_and_penalties() {
    agrees_with_enumeration(|scenario, random| {
        let mut mode = |format: &Format| {
            let mut mode = mode_like(
                format,
                format.bandwidth_ghz(200.0) * random.random_range(1.0..1.3),
            );
            mode.tx_osnr_db = Some(random.random_range(30.0..40.0));
            mode.cost = Some(random.random_range(1.0..3.0));
            mode.dispersion_penalties =
                vec![DispersionPenalty::new(random.random_range(6e4..3e5), 1.0)];
            mode
        };
        scenario.transceivers = Some(Transceivers::Modes(
            scenario.formats.iter().map(&mut mode).collect(),
        ));
        scenario.weights.transceiver_cost = 5.0;
        (scenario.model.sci, scenario.model.droop) = (true, true);
    });
}

#[test]
fn two_equal_channels_lie_as_far_apart_as_the_closed_form_says() {
    // At the best PSD, 1/SNR = 1.5 N (2 ASE² μ φ)^(1/3), and φ = 2 artanh(b / 2d) gives the distance.
    let (spans, bandwidth, threshold) = (30.0, 25.0, 32.60);
    let factor = f64::powi(1.5 * spans * threshold, -3) / (2.0 * ASE * ASE * MU);
    let distance = bandwidth / 2.0 / (factor / 2.0).tanh();
    assert!(distance > 2.0 * bandwidth);

    let mut scenario = one_link(30, &[200.0, 200.0]);
    scenario.formats.retain(|format| format.name == "PM-16QAM");
    assert_near(
        solve_exactly(&scenario).spectrum_ghz,
        distance + bandwidth,
        1e-3,
    );
}
