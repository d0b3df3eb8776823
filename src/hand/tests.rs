use super::*;
use crate::export::channels_csv;
use crate::link::pack;
use crate::plan::{evaluate, explain};
use crate::scenario::generate::{chain, tandem};
use crate::scenario::{Catalogue, Demand, Exercise, Transceivers};
use crate::study::{Kind, Study};
use crate::{Plan, Scenario};

/// Channels of 200 Gb/s on one link, with SCI.
fn link(spans: u32, count: usize) -> Scenario {
    let mut scenario = chain(2, spans);
    scenario.demands = vec![Demand::new("A", "B", 200.0); count];
    scenario.model.sci = true;
    scenario
}

fn judged(scenario: &Scenario, text: &str) -> Plan {
    let channels = channels(scenario, &from_text(scenario, text).unwrap()).unwrap();
    evaluate(
        scenario,
        &Plan {
            channels,
            ..Plan::default()
        },
    )
    .unwrap()
    .0
}

fn with_psds(scenario: &Scenario, plan: &Plan, psds: &[f64]) -> Plan {
    let mut plan = plan.clone();
    for (channel, &psd) in plan.channels.iter_mut().zip(psds) {
        channel.psd_uw_ghz = psd;
    }
    evaluate(scenario, &plan).unwrap().0
}

#[test]
fn text_round_trips_and_refuses_another_networks_plan() {
    let scenario = tandem(6, 200.0, 1);
    let text = "0,1,100,10,0,1;1,3,200,10,0;2,3,300,10,1";
    assert_eq!(to_text(&from_text(&scenario, text).unwrap()), text);
    for text in [
        "3,0,25,10,0",
        "0,6,25,10,0,1",
        "0,0,25,10,0",
        "1,0,NaN,10,0",
        "1,0,25,0,0",
        "1,0,9,9,0;1,0,9,9,0",
    ] {
        assert_eq!(from_text(&scenario, text), None, "{text}");
    }
}

#[test]
fn no_powers_on_a_grid_beat_the_best_powers() {
    let scenario = link(10, 2);
    let plan = judged(&scenario, "0,1,25,150,0;1,3,62.5,0.1,0");
    let margin_db = |psds: &[f64]| with_psds(&scenario, &plan, psds).worst_margin_db.unwrap();
    let steps = || (4..120).map(|step| f64::from(step) / 3.0);
    let scanned = steps().flat_map(|first| steps().map(move |second| [first, second]));
    let scanned_db = crate::math::max(scanned.map(|psds| margin_db(&psds)));
    let best_db = margin_db(&best_psds(&scenario, &plan).unwrap());
    assert!(
        (scanned_db - 0.002..scanned_db + 0.05).contains(&best_db),
        "{best_db} against {scanned_db}"
    );
}

#[test]
fn a_channel_with_a_fibre_to_itself_gets_its_own_best_power() {
    let mut scenario = link(10, 1);
    scenario.demands.push(Demand::new("B", "A", 200.0));
    // PM-64QAM cannot cross ten spans, and must not drag the other direction down with it.
    let plan = judged(&scenario, "0,5,25,5,0;1,1,25,5,0");
    let best = with_psds(&scenario, &plan, &best_psds(&scenario, &plan).unwrap());
    // At the best power, amplifiers make two thirds of the noise.
    for demand in 0..2 {
        let share = explain(&scenario, &best, demand).unwrap().ase_share;
        assert!((share - 2.0 / 3.0).abs() < 0.02, "{share}");
    }
}

#[test]
fn each_remedy_is_named_where_it_works() {
    let scenario = link(10, 2);
    let advice = |text: &str| {
        let plan = judged(&scenario, text);
        remedy(
            &scenario,
            &plan.channels[0],
            &explain(&scenario, &plan, 0).unwrap(),
        )
    };
    let works = |text: &str| judged(&scenario, text).channels[0].margin_db >= 0.0;
    for (psd, is_too_weak) in [(5.0, true), (90.0, false)] {
        let at = |psd: f64| format!("0,3,12.5,{psd},0;1,3,500,5,0");
        let Some(Remedy::Power { db }) = advice(&at(psd)) else {
            panic!("no advice on power at {psd}")
        };
        assert_eq!(db > 0.0, is_too_weak);
        assert!(works(&at(psd * 10f64.powf(db / 10.0))));
    }
    assert_eq!(advice("0,3,12.5,20,0;1,3,37.5,60,0"), Some(Remedy::Room));
    assert_eq!(advice("0,3,12.5,20,0;1,3,900,60,0"), None);
    assert_eq!(advice("0,5,12.5,20,0;1,3,900,5,0"), Some(Remedy::Format));
    assert_eq!(
        advice("0,3,12.5,0.02,0;1,3,900,5,0"),
        Some(Remedy::MuchPower { more: true })
    );
}

#[test]
fn a_class_is_marked_on_the_lecturers_scenario_and_not_on_its_own() {
    let mut set = link(10, 2);
    set.exercise = Some(Exercise {
        target_ghz: Some(70.0),
        ..Exercise::default()
    });
    let hand_in = |scenario: &Scenario, name: &str, plan: &str| {
        let signature = Signature {
            name: name.to_owned(),
            answer: "=1+1".to_owned(),
        };
        format!(
            "https://example.org/{}{}&hand={}",
            scenario.to_link(),
            signature.to_link(),
            pack(plan)
        )
    };
    let narrow = hand_in(&set, "narrow", "0,2,17,15,0;1,2,51,15,0");
    let text = [
        format!("Student #12,{narrow},late"),
        hand_in(&set, "wide", "0,1,25,15,0;1,1,75,15,0"),
        hand_in(&set, "half", "0,2,17,15,0"),
        hand_in(&link(1, 2), "shortened", "0,5,9,15,0;1,5,27,15,0"),
        narrow[..narrow.len() - 6].to_owned(),
    ];
    let marks = mark_class(&set, &text.join("\n")).unwrap();
    let rows: Vec<_> = marks
        .iter()
        .map(|(_, mark)| {
            (
                mark.name.as_str(),
                mark.valid,
                mark.target_met.unwrap(),
                mark.remark.is_some(),
            )
        })
        .collect();
    assert_eq!(
        rows,
        [
            ("narrow", true, true, false),
            ("wide", true, false, false),
            ("half", false, false, false),
            ("shortened", false, false, true),
            ("narrow", false, false, true),
        ]
    );
    assert!(narrow.ends_with(&marks[0].0));
    let csv = marks_csv(marks.iter().map(|(_, mark)| mark));
    assert_eq!(csv.lines().nth(2), Some("wide,100,true,false,'=1+1,"));
}

#[test]
fn a_plan_file_and_its_channel_csv_read_back_on_their_own_scenario_alone() {
    let scenario = tandem(6, 200.0, 1);
    let text = "0,1,100,10,0,1;1,3,200.5,10,0;2,3,300,10,1";
    let plan = judged(&scenario, text);
    let csv = channels_csv(&plan);
    for file in [plan.to_json(), csv.replace(',', ";").replace('.', ","), csv] {
        let Ok(Some(Saved::Plan(read))) = Saved::read(&file) else {
            panic!("not read as a plan: {file}")
        };
        assert_eq!(to_text(&placements_in(&scenario, &read).unwrap()), text);
        assert!(placements_in(&tandem(6, 400.0, 1), &read).is_err());
        assert!(placements_in(&link(6, 3), &read).is_err());
    }
    for other in [
        scenario.to_json(),
        scenario.to_link(),
        "from,to,gbps\nA,B,100".to_owned(),
    ] {
        assert_eq!(Saved::read(&other), Ok(None));
    }
}

#[test]
fn a_split_demand_on_real_transceivers_comes_back_from_its_text_as_it_was() {
    let mut scenario = link(4, 1);
    scenario.demands[0].gbps = 1_000.0;
    scenario.transceivers = Some(Transceivers::Catalogue(Catalogue::OpenZrPlus));
    scenario.limits.max_carriers = 4;
    let solved = crate::solve(&scenario, &crate::Options::default()).unwrap();
    let plan = judged(&scenario, &to_text(&from_plan(&scenario, &solved)));
    // No mode of that catalogue takes more than 400 Gb/s.
    assert!(plan.serves_all() && plan.channels.len() >= 3);
    assert!((plan.spectrum_ghz - solved.spectrum_ghz).abs() < 1e-6);
}

#[test]
fn tables_of_results_are_named_and_not_imported() {
    let study = Study::new(Kind::Distance).to_csv(&[]);
    assert!(
        Saved::read(&study)
            .unwrap_err()
            .message
            .contains("a study's table")
    );
    let class = marks_csv([Mark::default()].iter());
    assert!(
        Saved::read(&class)
            .unwrap_err()
            .message
            .contains("a class's table")
    );
}

#[test]
fn a_problem_loses_its_nodes_places_and_keeps_their_noise() {
    let mut scenario = crate::scenario::generate::tandem(6, 200.0, 1);
    let node = &mut scenario.nodes[0];
    (node.latitude, node.add_drop_osnr_db) = (Some(57.7), Some(30.0));
    let node = &problem(&scenario).nodes[0];
    assert_eq!((node.latitude, node.add_drop_osnr_db), (None, Some(30.0)));
}

fn signed(scenario: &Scenario, name: &str, plan: &str) -> String {
    let signature = Signature {
        name: name.to_owned(),
        answer: "Because.".to_owned(),
    };
    format!(
        "https://example.org/gridless/{}&view=hand{}&hand={}",
        scenario.to_link(),
        signature.to_link(),
        pack(plan)
    )
}

fn wrapped(text: &str, columns: usize, joint: &str) -> String {
    let lines = text.as_bytes().chunks(columns).map(String::from_utf8_lossy);
    lines.collect::<Vec<_>>().join(joint)
}

fn behind_safe_links(link: &str) -> String {
    let escape = |letter: char| {
        if ":/#&=".contains(letter) {
            format!("%{:X}", letter as u32)
        } else {
            letter.to_string()
        }
    };
    let url: String = link.chars().map(escape).collect();
    format!(
        "https://eur01.safelinks.protection.outlook.com/?url={url}&data=05%7C02%7C&sdata=Zm9v%3D&reserved=0"
    )
}

#[test]
fn a_link_is_marked_alike_however_mail_has_wrapped_or_escaped_it() {
    let set = link(10, 2);
    let [first, second] = [
        ("Åsa", "0,2,17,15,0;1,2,51,15,0"),
        ("Bo", "0,1,25,15,0;1,1,75,15,0"),
    ]
    .map(|(name, plan)| signed(&set, name, plan));
    let expected = [&first, &second].map(|link| mark(&set, link).unwrap());
    let escapes: [fn(&str) -> String; 4] = [
        str::to_owned,
        |link| link.replace('&', "&amp;"),
        behind_safe_links,
        |link| behind_safe_links(link).replace('&', "&amp;"),
    ];
    for (form, escape) in escapes.into_iter().enumerate() {
        for columns in (40..=90).chain([10_000]) {
            for joint in ["\n", "\r\n", "\r\n> > "] {
                let [first, second] =
                    [&first, &second].map(|link| wrapped(&escape(link), columns, joint));
                let text = format!("Hello, from #12:\n{first}\nThanks\nagain\n{second}.\nBo");
                let marks: Vec<Mark> = mark_class(&set, &text)
                    .unwrap()
                    .into_iter()
                    .map(|(_, mark)| mark)
                    .collect();
                assert_eq!(marks, expected, "form {form} at {columns} columns");
            }
        }
    }
    let quoted_printable = wrapped(&first.replace('=', "=3D"), 75, "=\r\n");
    assert_eq!(
        mark_class(&set, &quoted_printable).unwrap()[0].1,
        expected[0]
    );
}

#[test]
fn a_repeated_link_counts_once_and_a_ruined_one_leaves_a_row() {
    let set = link(10, 2);
    let good = signed(&set, "Åsa", "0,2,17,15,0;1,2,51,15,0");
    let ruined = [
        good.replace('#', "*"),
        behind_safe_links("https://example.org/gridless/"),
    ];
    let bare = &good[good.find('#').unwrap()..];
    let text = format!(
        "{}\n{bare} <{}>\n\n{}",
        ruined[0],
        behind_safe_links(&good),
        ruined[1]
    );
    let remarks: Vec<String> = mark_class(&set, &text)
        .unwrap()
        .into_iter()
        .map(|(_, mark)| mark.comment())
        .collect();
    let expected = [
        "a link has lost the part",
        "this link was there 2 times",
        "a link has lost the part",
    ];
    assert!(
        remarks.len() == 3
            && remarks
                .iter()
                .zip(expected)
                .all(|(remark, start)| remark.starts_with(start)),
        "{remarks:?}"
    );
}

#[test]
fn a_target_for_traffic_lets_demands_be_left_out_and_one_for_transceivers_counts_carriers() {
    let mut set = link(2, 3);
    set.limits.max_carriers = 2;
    set.exercise = Some(Exercise {
        target_gbps: Some(400.0),
        target_transceivers: Some(2),
        ..Exercise::default()
    });
    let plans = [
        "0,1,25,15,0;2,1,75,15,0",
        "0,1,25,15,0",
        "0*0.5,1,25,15,0;0*0.5,1,125,15,0;2,1,75,15,0",
        "",
    ];
    let marks = plans.map(|plan| mark(&set, &signed(&set, "", plan)).unwrap());
    let figures = marks.each_ref().map(|it| {
        (
            it.valid,
            it.carried_gbps.unwrap(),
            it.transceiver_count.unwrap(),
            it.target_met.unwrap(),
        )
    });
    assert_eq!(
        figures,
        [
            (true, 400.0, 2, true),
            (true, 200.0, 1, false),
            (true, 400.0, 3, false),
            (true, 0.0, 0, false)
        ]
    );
    assert_eq!(
        marks_csv(marks.iter()).lines().nth(1),
        Some(",100,true,true,Because.,,400,2")
    );
}
