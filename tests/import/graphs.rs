//! GML, GraphML, node-link JSON and SNDlib.

use gridless::import::Coordinates;

use crate::*;

// A degree of a great circle is 6371 km × π / 180 = 111.195 km, and 1.2 times that is 133.434 km.

#[test]
fn a_zoo_network_keeps_every_node() {
    let imported = read(&[sample("zoo.gml")]);
    let scenario = &imported.scenario;
    assert_eq!(
        names(scenario),
        ["São Tomé", "Twin (1)", "Twin (2)", "None", "Island [far]"]
    );
    assert_eq!(
        links(scenario),
        [
            "São Tomé-Twin (1) 400.3",
            "São Tomé-Twin (1) 400.3",
            "Twin (1)-Twin (2) 1",
            "Twin (2)-None 100"
        ]
    );
    assert_eq!(
        (scenario.nodes[4].longitude, scenario.nodes[4].latitude),
        (Some(-20.5), Some(-8.25))
    );
    assert_eq!(scenario.name, "Equator");
    assert!(scenario.source.contains("Topology Zoo"));
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::LengthFactor),
        "great-circle",
    );
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::NoiseFigureDb),
        "5 dB",
    );
    assert_noted(&imported, NoteKind::Assumed, None, "IP layer");
    assert_noted(
        &imported,
        NoteKind::Read,
        Some(Setting::Traffic),
        "no traffic",
    );
}

#[test]
fn graphml_gives_what_gml_does() {
    assert_eq!(
        read(&[sample("zoo.graphml")]).scenario,
        read(&[sample("zoo.gml")]).scenario
    );
}

#[test]
fn options_change_what_was_assumed() {
    let scenario = read_with(&[sample("zoo.gml")], |options| {
        (options.length_factor, options.default_length_km) = (1.0, 42.0);
        (options.span_km, options.noise_figure_db) = (Some(50.0), 6.02);
    })
    .scenario;
    assert_eq!(
        [scenario.links[0].length_km, scenario.links[3].length_km],
        [Some(333.58), Some(42.0)]
    );
    assert_eq!(
        (
            scenario.links[0].span_count(&scenario.fiber),
            scenario.fiber.n_sp
        ),
        (7, 2.0)
    );

    let error = import::read(
        &[sample("zoo.gml")],
        &options(|options| options.length_factor = f64::NAN),
    )
    .unwrap_err();
    assert_eq!(
        error.to_string(),
        "length_factor: is NaN; enter a number from 0.01 to 100"
    );
}

#[test]
fn node_link_traffic_goes_by_identifier_and_a_table_by_name() {
    let scenario = read(&[sample("node-link.json")]).scenario;
    assert_eq!(links(&scenario), ["1-2 120.5", "2-Genève 160"]);
    assert_eq!(demands(&scenario), ["1>2 100", "Genève>1 250.5"]);
    let reordered = edited(
        "node-link.json",
        r#""0": {"1": 100, "2": 0}, "2": {"0": 250.5}"#,
        r#""2": {"0": 250.5}, "0": {"1": 100}"#,
    );
    assert_eq!(read(&[reordered]).scenario, scenario);
    let replaced = read(&[sample("node-link.json"), pasted("from,to,gbps\n2,1,10")]);
    assert_eq!(demands(&replaced.scenario), ["2>1 10"]);
    assert_noted(
        &replaced,
        NoteKind::Ignored,
        None,
        "the traffic in node-link.json",
    );
}

#[test]
fn node_link_has_several_spellings() {
    for list in ["edges", "links"] {
        for key in ["dist", "distance", "length", "weight"] {
            let edge =
                |from, to| format!(r#"{{"source": "{from}", "target": "{to}", "{key}": 80}}"#);
            let edges = [edge("A", "B"), edge("B", "A"), edge("B", "C")].join(",");
            let text = format!(
                r#"{{"directed": true, "nodes": [{{"id": "A"}}, {{"id": "B"}}, {{"id": "C"}}], "{list}": [{edges}]}}"#
            );
            assert_eq!(
                links(&read(&[pasted(text.clone())]).scenario),
                ["A-B 80", "B>C 80"]
            );
            let in_metres = read_with(&[pasted(text)], |options| options.km_per_unit = Some(0.001));
            assert_eq!(links(&in_metres.scenario), ["A-B 0.08", "B>C 0.08"]);
        }
    }
}

#[test]
fn both_forms_of_sndlib_agree() {
    for name in ["sndlib.txt", "sndlib.xml"] {
        let scenario = read(&[sample(name)]).scenario;
        assert_eq!(links(&scenario), ["Süd-Mitte 266.87", "Mitte-Nord 667.17"]);
        assert_eq!(demands(&scenario), ["Süd>Nord 250", "Nord>Mitte 40"]);
        assert_eq!(
            (scenario.nodes[0].longitude, scenario.nodes[0].latitude),
            (Some(10.5), Some(45.5))
        );
    }
    assert_noted(
        &read(&[sample("sndlib.txt")]),
        NoteKind::Ignored,
        None,
        "admissible paths",
    );
    assert_noted(
        &read(&[edited("sndlib.txt", "MBITPERSEC", "ERLANG")]),
        NoteKind::Ignored,
        None,
        "\"ERLANG\"",
    );
}

fn sndlib_at(positions: &[[f64; 2]]) -> File {
    let nodes: String = positions
        .iter()
        .enumerate()
        .map(|(n, [x, y])| format!("N{n} ( {x} {y} )\n"))
        .collect();
    pasted(format!(
        "?SNDlib native format\nNODES (\n{nodes})\nLINKS (\nL ( N0 N1 ) 0 0 0 0 ( )\n)\n"
    ))
}

#[test]
fn pixels_are_never_degrees() {
    let declared = edited("sndlib.xml", "geographical", "pixel");
    for file in [
        sndlib_at(&[[283.5, 248.0], [451.0, 201.0]]),
        sndlib_at(&[[10.0, 20.0], [13.0, 24.0]]),
        declared,
    ] {
        let imported = read(&[file]);
        assert_eq!(imported.scenario.links[0].length_km, Some(100.0));
        assert!(
            imported
                .scenario
                .nodes
                .iter()
                .all(|node| node.latitude.is_none() && node.x.is_some())
        );
        assert_noted(
            &imported,
            NoteKind::Assumed,
            Some(Setting::KmPerUnit),
            "no scale",
        );
    }
}

#[test]
fn a_grid_of_whole_numbers_is_a_drawing_whatever_its_label() {
    let node = |n| format!("<node id='{n}'><coordinates><x>{n}</x><y>7.0</y></coordinates></node>");
    let (nodes, link) = (
        (0..35).map(node).collect::<String>(),
        "<link><source>0</source><target>1</target></link>",
    );
    let file = [pasted(format!(
        "<network><networkStructure><nodes coordinatesType='geographical'>{nodes}</nodes>{link}</networkStructure></network>"
    ))];
    assert_noted(
        &read(&file),
        NoteKind::Assumed,
        Some(Setting::Coordinates),
        "points in a drawing",
    );
    let insisted = read_with(&file, |options| {
        options.coordinates = Some(Coordinates::Degrees)
    });
    assert_eq!(insisted.scenario.nodes[1].latitude, Some(7.0));
}

#[test]
fn a_drawing_with_a_scale_gives_lengths() {
    let imported = read_with(&[sndlib_at(&[[100.0, 200.0], [130.0, 240.0]])], |options| {
        options.km_per_unit = Some(2.0)
    });
    assert_eq!(links(&imported.scenario), ["N0-N1 120"]);
}

#[test]
fn lengths_measured_on_pixels_as_if_degrees_are_dropped() {
    let file = |km| {
        let nodes = r#"[{"id": 0, "pos": [200, 0]}, {"id": 1, "pos": [290, 0]}]"#;
        pasted(format!(
            r#"{{"nodes": {nodes}, "edges": [{{"source": 0, "target": 1, "dist": {km}}}]}}"#
        ))
    };
    assert_eq!(links(&read(&[file(10007.5)]).scenario), ["0-1 100"]);
    assert_eq!(links(&read(&[file(90.0)]).scenario), ["0-1 90"]);
}

#[test]
fn a_bad_graph_is_refused_with_its_place() {
    for (name, old, new, words) in [
        (
            "zoo.gml",
            "target 2",
            "target 9",
            "edge number 3: no node named \"9\"",
        ),
        (
            "zoo.gml",
            "id 2",
            "id 1",
            "node number 3: an earlier node is also \"1\"",
        ),
        (
            "zoo.gml",
            "Latitude -8.25",
            "Latitude -98.25",
            "node \"4\": latitude: is -98.25",
        ),
        (
            "zoo.gml",
            "Latitude 0.0",
            "Latitude NAN",
            "\"latitude\" is \"NAN\"",
        ),
        (
            "zoo.gml",
            "\"e4\" ]",
            "\"e4\"",
            "the file ends inside a list",
        ),
        (
            "zoo.gml",
            "\"e4\"",
            "\"e4",
            "line 16: this quote is never closed",
        ),
        ("zoo.graphml", "</graph>", "", "not valid XML"),
        (
            "node-link.json",
            "\"source\": 1,",
            "",
            "edges[1]: \"source\" is missing",
        ),
        ("node-link.json", "120.5", "-1", "edges[0]: \"dist\": is -1"),
        ("node-link.json", "250.5", "-2", "the rate is -2"),
        (
            "sndlib.txt",
            "( Süd Nord )",
            "( Süd Nrod )",
            "line 22: no node named \"Nrod\"; did you mean \"Nord\"?",
        ),
        (
            "sndlib.txt",
            "45.50 )",
            ")",
            "line 11: this is no entry of NODES",
        ),
        (
            "sndlib.txt",
            "  )\n)",
            "",
            "\"ADMISSIBLE_PATHS\" is never closed",
        ),
        (
            "sndlib.xml",
            "<target>Mitte</target>",
            "",
            "link number 1: it has no <target>",
        ),
    ] {
        assert_refused(&[edited(name, old, new)], words);
    }
    assert_refused(&[pasted("graph [ ]")], "no link between two nodes");
}
