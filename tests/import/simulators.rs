//! The files of Flex Net Sim and Net2Plan.

use crate::*;

#[test]
fn flex_net_sim_lists_each_direction() {
    for file in [
        sample("flex-net-sim.json"),
        pasted(sample_text("flex-net-sim.json").replace("length", "lenght")),
    ] {
        let imported = read(&[file]);
        assert_eq!(
            links(&imported.scenario),
            ["Évora-Faro 240", "Faro-Sines 1310.5"]
        );
        assert_eq!(imported.scenario.name, "Coast");
        assert_noted(
            &imported,
            NoteKind::Ignored,
            None,
            "attributes of links: \"slots\"",
        );
    }
}

#[test]
fn a_json_list_of_demands_is_kept_in_a_graph_or_beside_it() {
    let list = r#"[{"src": "Sines", "dst": "Évora", "required": 200}]"#;
    let within = edited(
        "flex-net-sim.json",
        r#""alias""#,
        &format!(r#""demands": {list}, "alias""#),
    );
    for files in [&[within][..], &[sample("flex-net-sim.json"), pasted(list)]] {
        assert_eq!(demands(&read(files).scenario), ["Sines>Évora 200"]);
    }
}

#[test]
fn net2plan_gives_its_optical_layer_and_the_traffic_above_it() {
    let imported = read(&[sample("net2plan.n2p")]);
    assert_eq!(names(&imported.scenario), ["Évora", "Faro", "Sines"]);
    assert_eq!(
        links(&imported.scenario),
        ["Évora-Faro 240", "Faro>Sines 160.5"]
    );
    assert_eq!(
        demands(&imported.scenario),
        ["Faro>Évora 200", "Évora>Sines 112.5"]
    );
    assert_eq!(imported.scenario.nodes[1].latitude, Some(37.02));
    assert_noted(
        &imported,
        NoteKind::Ignored,
        None,
        "all but the demands of the layer: \"IP\"",
    );
}

#[test]
fn net2plans_first_format_and_its_traffic_matrices_go_by_order() {
    let nodes = "<node name='P' xCoord='0' yCoord='0'/><node name='Q' xCoord='0' yCoord='0'/><node xCoord='0' yCoord='0'/>";
    let link = "<link originNodeId='0' destinationNodeId='1' linkLengthInKm='80'/>";
    let traffic = "<demandSet><demandEntry ingressNodeId='0' egressNodeId='1' offeredTrafficInErlangs='40'/></demandSet>";
    let design = |links| {
        pasted(format!(
            "<network><physicalTopology>{nodes}{links}</physicalTopology>{traffic}</network>"
        ))
    };
    let scenario = read(&[design(link)]).scenario;
    assert_eq!(
        (links(&scenario), demands(&scenario)),
        (vec!["P>Q 80".into()], vec!["P>Q 40".into()])
    );
    assert_eq!(
        demands(&read(&[sample("net2plan.n2p"), design("")]).scenario),
        ["Évora>Faro 40"]
    );
}

#[test]
fn a_bad_design_is_refused_with_its_place() {
    for (old, new, words) in [
        (
            "destinationNodeId=\"11\"",
            "destinationNodeId=\"12\"",
            "link number 3: no node named \"12\"",
        ),
        ("160.5", "-3", "link number 3: \"lengthInKm\": is -3"),
        ("160.5", "Infinity", "\"lengthInKm\" is \"Infinity\""),
        (
            " offeredTraffic=\"112500.0\"",
            "",
            "demand number 2: it has no offeredTraffic",
        ),
    ] {
        assert_refused(&[edited("net2plan.n2p", old, new)], words);
    }
}
