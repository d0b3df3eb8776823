//! Joining files, splitting traffic and generating it.

use std::collections::HashSet;

use gridless::import::Traffic;

use crate::*;

fn with_links(traffic: &str) -> [File; 2] {
    [sample("links.csv"), pasted(traffic)]
}

#[test]
fn a_scenario_passes_unchanged_and_takes_new_traffic() {
    let scenario = Scenario::from_json(&sample_text("every-key-v1.json")).unwrap();
    assert_eq!(read(&[sample("every-key-v1.json")]).scenario, scenario);
    assert_eq!(read(&[sample("every-key-v1.link")]).scenario, scenario);
    let changed = read(&[
        sample("every-key-v1.json"),
        pasted("from,to,gbps\n東京,C,50"),
    ])
    .scenario;
    assert_eq!(
        (demands(&changed), changed.grid),
        (vec!["東京>C 50".into()], scenario.grid)
    );
}

#[test]
fn there_must_be_one_network() {
    assert_eq!(refusal(&[sample("demands.csv")]).path, "network");
    assert_eq!(refusal(&[]).path, "network");
    assert_refused(
        &[sample("links.csv"), sample("zoo.gml")],
        "zoo.gml: it holds a network, and so does links.csv",
    );
}

#[test]
fn traffic_is_scaled_then_split_and_none_is_lost() {
    let imported = read_with(
        &with_links("from,to,demand\nBern,Zürich,65\nBern,Genève,30"),
        |options| {
            (options.gbps_per_unit, options.carrier_gbps) = (Some(10.0), 300.0);
        },
    );
    assert_eq!(
        demands(&imported.scenario),
        [
            "Bern>Zürich 300",
            "Bern>Zürich 300",
            "Bern>Zürich 50",
            "Bern>Genève 300"
        ]
    );
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::CarrierGbps),
        "4 demands in place of 2",
    );
}

#[test]
fn both_ways_adds_only_the_reverses_that_are_missing() {
    let files = with_links("from,to,gbps\nBern,Zürich,10\nZürich,Bern,20\nBern,Genève,30");
    assert_noted(
        &read(&files),
        NoteKind::Assumed,
        Some(Setting::BothWays),
        "one way",
    );
    let scenario = read_with(&files, |options| options.both_ways = true).scenario;
    assert_eq!(
        demands(&scenario),
        [
            "Bern>Zürich 10",
            "Zürich>Bern 20",
            "Bern>Genève 30",
            "Genève>Bern 30"
        ]
    );
}

#[test]
fn odd_demands_get_a_note_or_an_error() {
    let imported = read(&with_links(
        "from,to,value\nBern,Bern,10\nBern,Zürich,0\nBern,Genève,0.0001",
    ));
    assert_eq!(demands(&imported.scenario), ["Bern>Genève 0.01"]);
    assert_noted(&imported, NoteKind::Ignored, None, "to itself: \"Bern\"");
    assert_noted(&imported, NoteKind::Ignored, None, "1 demand of no traffic");
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::GbpsPerUnit),
        "no unit is in Gb/s",
    );

    assert_refused(
        &with_links("from,to,gbps\nBern,Geneva,1"),
        "pasted: line 2: no node named \"Geneva\"; did you mean",
    );
    assert_refused(
        &with_links("from,to,gbps\nBern,Genève,-1"),
        "line 2: the rate is -1",
    );
    assert_refused(
        &with_links("from,to,gbps\nBern,Genève,"),
        "line 2: column 3 is empty",
    );
    for absurd in ["69000000", "1e308 T"] {
        assert_eq!(
            refusal(&with_links(&format!("from,to,gbps\nBern,Genève,{absurd}"))).path,
            "gbps_per_unit"
        );
    }
}

#[test]
fn generated_traffic_joins_only_nodes_that_a_carrier_can() {
    let network = [pasted(
        "from,to,km,one way\nA,B,100,yes\nC,D,100\nD,Moon,90000",
    )];
    for kind in [Traffic::AllPairs, Traffic::Random] {
        let imported = read_with(&network, |options| options.traffic = Some(kind));
        let pairs: HashSet<String> = demands(&imported.scenario).into_iter().collect();
        assert_eq!(
            pairs,
            ["A>B 100", "C>D 100", "D>C 100"].map(String::from).into()
        );
        assert_noted(&imported, NoteKind::Assumed, None, "too long a route");
        assert!(
            gridless::solve(&imported.scenario, &gridless::Options::default())
                .unwrap()
                .serves_all()
        );
    }
}

#[test]
fn random_traffic_follows_its_seed_and_spreads_over_pairs() {
    let ring: String = (0..80)
        .map(|node| format!("N{node},N{},10\n", (node + 1) % 80))
        .collect();
    let ring = [pasted(format!("from,to,km\n{ring}"))];
    let draw = |seed, count| {
        let change = |options: &mut Options| {
            (options.traffic, options.traffic_count, options.seed) =
                (Some(Traffic::Random), count, seed);
        };
        demands(&read_with(&ring, change).scenario)
    };
    assert_eq!(draw(1, None), draw(1, None));
    assert_ne!(draw(1, None), draw(2, None));
    assert_eq!(
        [None, Some(700)].map(|count| draw(1, count).into_iter().collect::<HashSet<_>>().len()),
        [200, 700]
    );

    let all_pairs = import::read(
        &ring,
        &options(|options| options.traffic = Some(Traffic::AllPairs)),
    );
    assert_eq!(all_pairs.unwrap_err().path, "traffic");
}
