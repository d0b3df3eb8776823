//! The working that the page shows, computed again from nothing but its MathML.

use gridless::plan::working;
use gridless::scenario::Preset;
use gridless::{Method, Plan, Scenario};
use roxmltree::{Document, Node};

use crate::families::family;
use crate::solve;

/// A value in SI units, with its powers of the metre, the second and the watt.
#[derive(Clone, Copy, Debug)]
struct Si(f64, [f64; 3]);

const PLAIN: [f64; 3] = [0.0; 3];

fn unit(name: &str) -> Si {
    match name {
        "dB" => Si(1.0, PLAIN),
        "km" => Si(1e3, [1.0, 0.0, 0.0]),
        "km⁻¹" => Si(1e-3, [-1.0, 0.0, 0.0]),
        "GHz" => Si(1e9, [0.0, -1.0, 0.0]),
        "THz" => Si(1e12, [0.0, -1.0, 0.0]),
        "GHz⁻²" => Si(1e-18, [0.0, 2.0, 0.0]),
        "J·s" => Si(1.0, [0.0, 2.0, 1.0]),
        "µW/GHz" => Si(1e-15, [0.0, 1.0, 1.0]),
        "GHz²/µW²" => Si(1e30, [0.0, -2.0, -2.0]),
        "ps²/km" => Si(1e-27, [-1.0, 2.0, 0.0]),
        "W⁻¹km⁻¹" => Si(1e-3, [-1.0, 0.0, -1.0]),
        _ => panic!("no unit {name}"),
    }
}

fn times(a: Si, b: Si, power: f64) -> Si {
    Si(
        a.0 * b.0.powf(power),
        [0, 1, 2].map(|base| a.1[base] + power * b.1[base]),
    )
}

fn plain(Si(value, units): Si) -> f64 {
    assert_eq!(units, PLAIN);
    value
}

fn value(node: Node) -> Si {
    let (parts, text) = (
        node.children().collect::<Vec<_>>(),
        node.text().unwrap_or_default(),
    );
    match node.tag_name().name() {
        "mn" => Si(text.replace('−', "-").parse().unwrap(), PLAIN),
        "mi" if text == "π" => Si(std::f64::consts::PI, PLAIN),
        "mtext" => unit(text.trim()),
        "mfrac" => times(value(parts[0]), value(parts[1]), -1.0),
        "msup" => times(Si(1.0, PLAIN), value(parts[0]), plain(value(parts[1]))),
        "mrow" if parts[0].has_tag_name("mi") && parts[0].text() != Some("π") => {
            let function = [
                ("ln", f64::ln as fn(f64) -> f64),
                ("asinh", f64::asinh),
                ("log₁₀", f64::log10),
            ];
            let (_, function) = function
                .into_iter()
                .find(|(name, _)| parts[0].text() == Some(name))
                .unwrap();
            Si(function(plain(value(parts[1]))), PLAIN)
        }
        "mrow" | "math" => {
            // Products bind more tightly than sums, as a reader takes them.
            let mut terms = vec![Si(1.0, PLAIN)];
            for (place, part) in parts.into_iter().enumerate() {
                let last = terms.len() - 1;
                match part.text().filter(|_| part.has_tag_name("mo")) {
                    Some("−") if place == 0 => terms[0].0 = -1.0,
                    Some(sign @ ("+" | "−")) => {
                        terms.push(Si(if sign == "+" { 1.0 } else { -1.0 }, PLAIN))
                    }
                    Some(_) => {}
                    None => terms[last] = times(terms[last], value(part), 1.0),
                }
            }
            assert!(terms.iter().all(|term| term.1 == terms[0].1));
            Si(terms.iter().map(|term| term.0).sum(), terms[0].1)
        }
        other => panic!("{other} {text} is no number"),
    }
}

/// Checks each line, and returns how many have a formula.
fn check(scenario: &Scenario, plan: &Plan, index: usize, context: &str) -> usize {
    let (mut results, mut formulas) = (Vec::<(String, f64)>::new(), 0);
    for line in working(scenario, plan, index)
        .unwrap()
        .iter()
        .flat_map(|section| &section.lines)
    {
        let text = format!("<li>{line}</li>");
        let document = Document::parse(&text).unwrap();
        let sides: Vec<Node> = document.root_element().children().collect();
        let stated = value(sides[sides.len() - 1]);
        if let [_, _, numbers, _] = sides[..] {
            let computed = value(numbers);
            assert_eq!(computed.1, stated.1, "{context}: {line}");
            // Five digits, of which a difference of near frequencies loses one.
            assert!(
                (computed.0 - stated.0).abs() <= 1e-3 * stated.0.abs(),
                "{context}: {computed:?} in {line}"
            );
            formulas += 1;
        }
        results.push((
            sides[0]
                .descendants()
                .filter(Node::is_text)
                .filter_map(|it| it.text())
                .collect(),
            stated.0,
        ));
    }
    let sum = |is_part: &dyn Fn(&str) -> bool| {
        results
            .iter()
            .filter(|it| is_part(&it.0))
            .map(|it| it.1)
            .sum::<f64>()
    };
    let is_near = |a: f64, b: f64| (a - b).abs() <= 2e-4 * b;
    assert!(
        is_near(
            sum(&|name| name.starts_with('X') && name != "XCI"),
            sum(&|name| name == "XCI")
        ),
        "{context}"
    );
    assert!(
        is_near(
            sum(&|name| ["ASE", "SCI", "XCI"].contains(&name)),
            sum(&|name| name == "x")
        ),
        "{context}"
    );
    assert!(
        (sum(&|name| name == "SNR") - plan.channels[index].snr_db).abs() < 1e-3,
        "{context}"
    );
    formulas
}

#[test]
fn the_numbers_of_each_line_give_its_result_in_its_unit_and_the_last_is_the_plans_snr() {
    let presets = ["chain-6", "chain-6-sci", "nsfnet-openroadm"]
        .map(|name| (name.to_owned(), Preset::named(name).unwrap().scenario()));
    let seeded = ["ordinary", "delicate"].into_iter().flat_map(|name| {
        family(name, 0..30, None)
            .into_iter()
            .map(move |(seed, scenario)| (format!("{name} {seed}"), scenario))
    });
    let mut formulas = 0;
    for (context, scenario) in presets
        .into_iter()
        .chain(seeded)
        .chain([("unlike spans".to_owned(), unlike_spans())])
    {
        let plan = solve(&scenario, Method::Reach);
        formulas += (0..plan.channels.len())
            .step_by(5)
            .map(|index| check(&scenario, &plan, index, &context))
            .sum::<usize>();
    }
    assert!(formulas > 2000);
}

/// Every key of a span and of the model, with more interferers than get a line of their own.
fn unlike_spans() -> Scenario {
    let spans = r#"[{"length_km": 80, "input_loss_db": 1, "power_offset_db": -2}, {"length_km": 60, "noise_figure_db": 5.5},
        {"length_km": 70, "gamma_per_w_km": 2, "beta2_ps2_km": 6}, {"length_km": 90, "loss_db": 21}, {"length_km": 50, "output_loss_db": 2}]"#;
    let demands = [r#"{"from": "A", "to": "B", "gbps": 100}"#; 50].join(",");
    let text = format!(
        r#"{{"model": {{"sci": true, "manakov": true, "droop": true, "transceiver_snr_db": 25}}, "roadm": {{"loss_db": 15, "booster_noise_figure_db": 6}}, "ordering": "given",
        "nodes": [{{"name": "A"}}, {{"name": "B"}}], "links": [{{"from": "A", "to": "B", "spans": {spans}}}], "demands": [{demands}]}}"#
    );
    Scenario::from_json(&text).unwrap()
}
