//! What titles, comments, corners, footers and other tables say of a table's numbers.

use crate::*;

const TRIANGLE: &str = "from,to,km\nA,B,240\nB,C,310\nC,A,450";
const BARE: &str = "1 2 100\n2 3 310\n3 1 450";
const MATRIX: &str = ",A,B,C\nA,0,100,0\nB,100,0,300\nC,0,300,0";

fn first_link(text: &str) -> String {
    links(&read(&[pasted(text)]).scenario).remove(0)
}

fn traffic(text: &str) -> Vec<String> {
    demands(&read(&[File::new("net.csv", TRIANGLE), pasted(text)]).scenario)
}

#[test]
fn a_unit_counts_only_where_it_is_stated_as_the_tables() {
    for (comment, km) in [
        ("NSFNET, from Merit, Ann Arbor, MI", "100"),
        ("Last mile network", "100"),
        ("Mile High network", "100"),
        ("lengths converted from miles", "100"),
        ("US backbone, 12000 route miles", "100"),
        ("lengths in miles", "160.9344"),
        ("NSFNET (mi)", "160.9344"),
        ("the weights are miles", "160.9344"),
        ("distances in m", "0.1"),
        ("Units: m", "0.1"),
        ("Distancias en metros", "0.1"),
        ("Metro network", "100"),
        ("Entfernungen in Meilen", "160.9344"),
        ("distances in miles, converted to km", "100"),
        ("Distances in hundreds of km", "10000"),
        ("in multiples of 5 km", "500"),
        ("source, destination, distance", "100"),
        ("Distance (x 10 km)", "1000"),
    ] {
        assert_eq!(
            first_link(&format!("# {comment}\n{BARE}")),
            format!("1-2 {km}"),
            "{comment}"
        );
    }
    let imported = read(&[pasted(format!("# in miles\n{BARE}"))]);
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::KmPerUnit),
        "units of 1.609",
    );
}

#[test]
fn a_title_gives_its_unit_to_a_heading_without_one() {
    assert_eq!(
        first_link("Link lengths (miles)\nfrom,to,length\nA,B,100"),
        "A-B 160.9344"
    );
    assert_eq!(
        first_link("Link lengths (miles)\nfrom,to,km\nA,B,100"),
        "A-B 100"
    );
    assert_eq!(
        traffic("Traffic in Tb/s\nfrom,to,traffic\nA,B,0.2"),
        ["A>B 200"]
    );
    assert_eq!(
        traffic("Traffic (units of 10 Gb/s)\n,A,B\nA,0,20\nB,0,0"),
        ["A>B 200"]
    );
}

#[test]
fn numbers_in_a_unit_of_neither_length_nor_rate_are_a_question() {
    for above in [
        "Number of spans (80 km each)\n",
        "the number of 80 km spans\n",
        "GHz",
        "slots",
        "Latency (ms)\n",
    ] {
        assert_refused(
            &[pasted(format!("{above}{MATRIX}"))],
            "a unit other than km or Gb/s",
        );
    }
    for text in [
        "from,to,rate\nA,B,50 GB/s",
        "from,to,rate,unit\nA,B,50,GB/s",
    ] {
        assert_refused(
            &[File::new("net.csv", TRIANGLE), pasted(text)],
            "Gb/s or Tb/s",
        );
    }
    assert_refused(
        &[pasted("1 2 75 14\n2 3 75 20\n3 1 75 8")],
        "column 3 could be",
    );
    assert_eq!(first_link("1 2 1 240\n2 3 1 310\n3 1 1 450"), "1-2 240");
    assert_refused(
        &[pasted("Von\tNach\tkm\nA\tB\t1.050\nB\tC\t600")],
        "thousands mark",
    );
}

#[test]
fn a_list_with_unknown_headings_for_its_ends_is_no_matrix() {
    for text in [
        "Near end,Far end,Length (km),Spans\nParis,Lyon,240,3\nLyon,Nice,310,4",
        "Origine;Extrémité;Longueur (km);Tronçons\nParis;Lyon;240;3\nLyon;Nice;310;4",
    ] {
        assert_eq!(
            links(&read(&[pasted(text)]).scenario),
            ["Paris-Lyon 240", "Lyon-Nice 310"]
        );
    }
}

#[test]
fn a_count_multiplies_a_rate_and_not_a_sum() {
    assert_eq!(
        traffic("Source;Destination;Débit (Gb/s);Nombre\nA;B;100;2"),
        ["A>B 100"; 2]
    );
    for total in [
        "Sum of Gbps",
        "Débit cumulé (Gb/s)",
        "Aggregate rate (Gbps)",
    ] {
        assert_eq!(
            traffic(&format!("from,to,{total},count\nA,B,400,4")),
            ["A>B 400"]
        );
    }
}

#[test]
fn a_stated_direction_is_kept() {
    let matrix = ",A,B,C\nA,0,100,0\nB,0,0,0\nC,0,0,0";
    assert_eq!(
        traffic(&format!("rows: destination\n{matrix}")),
        ["B>A 100"]
    );
    assert_eq!(
        traffic(&format!("from row to destination\n{matrix}")),
        ["A>B 100"]
    );
    assert_eq!(
        traffic("from,to,gbps,direction\nA,B,100,bidirectional\nB,C,200,one-way"),
        ["A>B 100", "B>A 100", "B>C 200"]
    );
    assert_eq!(
        traffic("to\\from,A,B,C\nA,0,100,0\nB,0,0,0\nC,0,0,0"),
        ["B>A 100"]
    );
    assert_eq!(
        traffic("from,to,Bidirectional traffic (Gbps)\nA,B,100"),
        ["A>B 100", "B>A 100"]
    );
    assert_eq!(
        traffic("# destination source gbps\n2\nA B 100\nB C 200"),
        ["B>A 100", "C>B 200"]
    );
}

#[test]
fn a_footer_and_a_filler_are_no_links() {
    for text in [
        format!("{TRIANGLE}\nTotal,-,1000"),
        format!("{BARE}\nTotal length: 860"),
        "km,from,to\n240,A,B\n310,B,C\n450,C,A\n1000,Total,-".to_owned(),
        "0 240 10000 10000\n240 0 310 10000\n10000 310 0 100\n10000 10000 100 0".to_owned(),
        "0 240 999 999\n240 0 310 999\n999 310 0 100\n999 999 100 0".to_owned(),
        "from,to,km\nA,B,240\nB,C,310\nSoma,C,450".to_owned(),
    ] {
        assert_eq!(
            read(&[pasted(text.as_str())]).scenario.links.len(),
            3,
            "{text}"
        );
    }
}

#[test]
fn short_bare_lists_have_their_ends_first() {
    assert_eq!(first_link("1 2 8\n2 3 12\n3 4 5\n4 5 3\n5 1 2"), "1-2 8");
    let ring = File::new("net.txt", "1 2 100\n2 3 310\n3 4 450\n4 1 90");
    let imported = read(&[ring, pasted("# Demands in Gb/s\n1 3 100\n4 2 400")]);
    assert_eq!(demands(&imported.scenario), ["1>3 100", "4>2 400"]);
}

#[test]
fn two_tables_for_the_same_pairs_are_added_with_a_warning() {
    let year = |name: &str| File::new(name, "from,to,gbps\nA,B,100");
    let imported = read(&[
        File::new("net.csv", TRIANGLE),
        year("2024.csv"),
        year("2025.csv"),
    ]);
    assert_noted(&imported, NoteKind::Warning, None, "are added up");
}

#[test]
fn a_matrix_without_names_takes_numbered_or_lettered_nodes_in_their_order() {
    for (network, expected) in [
        ("N1 N10 100\nN10 N2 200\nN2 N1 300", "N1>N2 100"),
        ("A C 100\nC B 200\nB A 300", "A>B 100"),
    ] {
        let files = [
            File::new("net.txt", network),
            pasted("# Gb/s\n0 100 0\n0 0 0\n0 0 0"),
        ];
        assert_eq!(demands(&read(&files).scenario), [expected]);
    }
}

#[test]
fn a_table_that_would_give_false_nodes_is_refused() {
    let matrices = "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n\n0 9 0 7\n9 0 8 0\n0 8 0 6\n7 0 6 0";
    assert_refused(&[pasted(matrices)], "one matrix under another");
    let cities = "New York Boston 350\nNew York Washington 400\nBoston Chicago 1500";
    assert_refused(&[pasted(cities)], "quote any name");
}

#[test]
fn a_link_may_have_a_destination_and_a_size() {
    let text = r#"{"nodes": [{"name": "1"}, {"name": "2"}], "links": [{"source": "1", "destination": "2", "size": 500}]}"#;
    assert_eq!(first_link(text), "1-2 500");
}

#[test]
fn a_demand_that_ends_along_a_link_is_told_so() {
    let topology = r#"{
        "elements": [
            {"uid": "A", "type": "Roadm"},
            {"uid": "f1", "type": "Fiber", "params": {"length": 80, "length_units": "km", "loss_coef": 0.2}},
            {"uid": "amp", "type": "Edfa", "metadata": {"location": {"city": "Hut"}}},
            {"uid": "B", "type": "Roadm"}
        ],
        "connections": [
            {"from_node": "A", "to_node": "f1"}, {"from_node": "f1", "to_node": "amp"}, {"from_node": "amp", "to_node": "B"}
        ]
    }"#;
    let files = [
        File::new("net.json", topology),
        pasted("from,to,gbps\nA,Hut,100"),
    ];
    assert_refused(&files, "has no ROADM");
}
