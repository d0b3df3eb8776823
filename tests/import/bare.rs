//! Edge lists and matrices without a header.

use gridless::import::Meaning;

use crate::*;

const RING: [&str; 4] = ["1-2 240", "2-3 310", "3-4 450", "4-1 150"];
const CHAIN: [&str; 2] = ["0-1 240", "1-2 310"];

fn warnings(imported: &Imported) -> Vec<&str> {
    let notes = imported
        .notes
        .iter()
        .filter(|note| note.kind == NoteKind::Warning);
    notes.map(|note| note.message.as_str()).collect()
}

#[test]
fn an_edge_list_reads_the_same_however_it_is_written() {
    for text in [
        "1 2 240\n2 3 310\n3 4 450\n4 1 150",
        "# a small ring\n4\n4\n1 2 240\n2 3 310\n3 4 450\n4 1 150\n",
        "# First line: |N|  |E|\n# Others: <node node weight>\n4  4\n1 2 240\n2  3 310\n3 4  450\n4 1 150",
        "4 4 320\n1 2 240\n2 3 310\n3 4 450\n4 1 150",
        "1\t2\t240\t \n2\t3\t310 \n3 4\t450\n4\t1\t150.0",
        "% from to length\n1 2 240\n2 3 310\n% 2 4 999\n3 4 450 % new\n4 1 150",
        "// distance from node to node in km\n1,2,240\n2,3,310\n3,4,450\n4,1,150",
        "# Ring for dynamic traffic of 100 Gbps a request\n1;2;240\n2;3;310\n3;4;450\n4;1;150",
        "# lengths in m\n1 2 240000\n2 3 310000\n3 4 450000\n4 1 150000",
        "Node A  Node B  Length (km)\n1 2 240\n2 3 310\n3 4 450\n4 1 150",
        "1 2 240 320\n2 3 310 320\n3 4 450 320\n4 1 150 320",
        "1 -> 2 240\n2 -> 3 310\n3 -> 4 450\n4 -> 1 150",
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n1 2 240\n2 3 310\n3 4 450\n4 1 150",
        "L1 1 2 240\nL2 2 3 310\nL3 3 4 450\nL4 4 1 150",
        "1.0e+00 2.0e+00 2.4e+02\n2.0e+00 3.0e+00 3.1e+02\n3.0e+00 4.0e+00 4.5e+02\n4.0e+00 1.0e+00 1.5e+02",
        "1 2 240\n2 1 240\n2 3 310\n3 2 310\n3 4 450\n4 3 450\n4 1 150\n1 4 150",
        "edges = [(1, 2, 240), (2, 3, 310),\n  (3, 4, 450), (4, 1, 150)]",
        "1 2 {'length': 240}\n2 3 {'length': 310}\n3 4 {'length': 450, 'new': True}\n4 1 {'length': 150}",
    ] {
        let imported = import::read(&[pasted(text)], &Options::default()).expect(text);
        assert_eq!(links(&imported.scenario), RING, "{text}");
        assert_eq!(names(&imported.scenario), ["1", "2", "3", "4"], "{text}");
        assert_eq!(warnings(&imported), [""; 0], "{text}");
    }
}

#[test]
fn an_edge_list_may_have_names_numbered_rows_or_no_lengths() {
    let lines = |text: &str| links(&read(&[pasted(text)]).scenario);
    assert_eq!(
        lines("New York,Boston,340\nBoston,Albany,270"),
        ["New York-Boston 340", "Boston-Albany 270"]
    );
    assert_eq!(lines("hub A 80\nhub B 90"), ["hub-A 80", "hub-B 90"]);
    assert_eq!(
        lines("1,2,\n2,3,80\n3,1,90"),
        ["1-2 100", "2-3 80", "3-1 90"]
    );
    assert_eq!(lines("0 1\n1 2\n2 0"), ["0-1 100", "1-2 100", "2-0 100"]);
    assert_eq!(lines("3 2\n0 1\n1 2"), ["0-1 100", "1-2 100"]);
    assert_eq!(
        lines("from,to,km\n#1,#2,80\n#2,#3,90"),
        ["#1-#2 80", "#2-#3 90"]
    );
    assert_eq!(
        lines("1 1 2 240\n2 2 3 310\n3 3 4 450\n4 4 1 150\n5 1 3 520"),
        [&RING[..], &["1-3 520"]].concat()
    );
}

#[test]
fn counts_that_disagree_with_the_list_are_a_warning() {
    assert_eq!(warnings(&read(&[sample("edges.txt")])), [""; 0]);
    let cut_off = read(&[edited("edges.txt", "4 1 150\n1 3 520\n", "")]);
    assert_eq!(
        warnings(&cut_off),
        ["line 3 counts 5, but the table has 4 nodes and 3 pairs; check that it is whole"]
    );
}

#[test]
fn a_matrix_reads_the_same_however_it_is_written() {
    for text in [
        "0\t240\t0\n240\t0\t310\n0\t310\t0",
        "3\n4\n0 240 0\n240 0 310\n0 310 0",
        "0,240,Inf\n240,0,310\nInf,310,0",
        "-1 240 -1\n240 -1 310\n-1 310 -1",
        "0 240 99999\n240 0 310\n99999 310 0",
        "0 240 0\n0 0 310\n0 0 0",
        ",240,0\n240,,310\n0,310,",
        "0,1,2\n0,240,0\n240,0,310\n0,310,0",
        ",0,1,2\n0,0,240,0\n1,240,0,310\n2,0,310,0",
        "function d = net\n% three sites\nd = [ 0 240 Inf ;\n 240 0 310 ;\n Inf 310 0];\nend",
        "d = np.array([[0, 240, np.inf], [240, 0, 310],\n [np.inf, 310, 0]])",
    ] {
        let imported = import::read(&[pasted(text)], &Options::default()).expect(text);
        assert_eq!(links(&imported.scenario), CHAIN, "{text}");
        assert_eq!(warnings(&imported), [""; 0], "{text}");
    }
    assert_eq!(
        links(&read(&[sample("matrix.net")]).scenario),
        ["0-1 240", "0-3 150", "1-2 310.5", "2-3 1450"]
    );
}

#[test]
fn a_labelled_matrix_is_the_network_if_nothing_else_is() {
    for text in [
        ",A,B,C\nA,0,240,0\nB,240,0,310\nC,0,310,0",
        "km,A,B,C\nA,0,240,Inf\nB,240,0,310\nC,Inf,310,0",
        "km,B,C\nA,240,\nB,,310",
        "A,B,C\n0,240,0\n240,0,310\n0,310,0",
        "A 0 240 0\nB 240 0 310\nC 0 310 0",
    ] {
        assert_eq!(
            links(&read(&[pasted(text)]).scenario),
            ["A-B 240", "B-C 310"],
            "{text}"
        );
    }
    let full = ",A,B,C\nA,0,240,450\nB,240,0,310\nC,450,310,0";
    assert_eq!(
        links(&read(&[pasted(full)]).scenario),
        ["A-B 240", "A-C 450", "B-C 310"]
    );
    let as_traffic = read(&[File::new("net", "from,to,km\nA,B,80\nB,C,80"), pasted(full)]);
    assert_eq!(demands(&as_traffic.scenario)[0], "A>B 240");
    assert_refused(&[pasted(",A,B\nA,0,10\nB,20,0")], "write km in its corner");
}

#[test]
fn an_adjacency_matrix_gives_no_lengths() {
    let imported = read(&[pasted("0 1 0\n1 0 1\n0 1 0")]);
    assert_eq!(links(&imported.scenario), ["0-1 100", "1-2 100"]);
    assert_noted(
        &imported,
        NoteKind::Ignored,
        Some(Setting::KmPerUnit),
        "all are 1",
    );
}

#[test]
fn code_that_changes_an_array_is_a_warning() {
    let imported = read(&[pasted("d = [0 480; 480 0];\nd = d/2;")]);
    assert_noted(
        &imported,
        NoteKind::Warning,
        Some(Setting::KmPerUnit),
        "line 2: \"d = d/2;\"",
    );
}

#[test]
fn bare_traffic_finds_its_nodes_in_any_order_of_files() {
    let (lengths, list) = ("0 240 0\n240 0 310\n0 310 0", "3 1 90\n1 2 240\n2 3 310");
    let matrix = "0 0 100\n0 0 0\n50 20 0";
    for (network, traffic, expected) in [
        (lengths, matrix, &["0>2 100", "2>0 50", "2>1 20"][..]),
        (list, matrix, &["1>3 100", "3>1 50", "3>2 20"]),
        (lengths, "2\n0 2 100\n2 1 20", &["0>2 100", "2>1 20"]),
        (lengths, "from,to,gbps\n1,3,100", &["1>3 100"]),
    ] {
        let [network, traffic] = [File::new("network", network), File::new("traffic", traffic)];
        for files in [[network.clone(), traffic.clone()], [traffic, network]] {
            assert_eq!(demands(&read(&files).scenario), expected);
        }
    }
    assert_refused(
        &[sample("matrix.net"), pasted(matrix)],
        "between 3 nodes, and the network has 4",
    );

    let unsure = [
        File::new("network", lengths),
        pasted("from,to,gbps\n1,2,100"),
    ];
    assert_noted(
        &read(&unsure),
        NoteKind::Warning,
        Some(Setting::FirstNode),
        "from 0 or from 1",
    );
    let from_one = read_with(&unsure, |options| options.first_node = Some(1));
    assert_eq!(links(&from_one.scenario), ["1-2 240", "2-3 310"]);
}

#[test]
fn what_bare_numbers_leave_open_is_a_question() {
    let two_lists = [
        File::new("a", "1 2 100\n2 3 200"),
        File::new("b", "1 2 240\n2 3 310"),
    ];
    assert_refused(
        &two_lists,
        "a: column 3 could belong to links or to traffic",
    );
    let settled = read_with(&two_lists, |options| {
        options.columns = [("a:3".to_owned(), Meaning::Rate)].into()
    });
    assert_eq!(links(&settled.scenario), ["1-2 240", "2-3 310"]);
    assert_eq!(demands(&settled.scenario), ["1>2 100", "2>3 200"]);

    for (text, words) in [
        (
            "1 2 240 7\n2 3 310 9",
            "column 3 could be lengths or traffic",
        ),
        (
            "Oslo 59.9 10.7\nBern 46.9 7.4",
            "no two columns are clearly the ends",
        ),
        (
            "1 2 240\n2 3 310\n3 4 450 1\n4 1 150",
            "line 3: it has more cells than the other rows",
        ),
        (
            "New York Boston 340\nBoston Troy 270\nTroy Rye 250",
            "line 1: it has more cells",
        ),
        (
            "0 24 0 10\n24 0 31\n0 31 0 5\n10 0 5 0",
            "line 2: it has 3 values for 4 nodes",
        ),
        (
            "0 24 0 ?\n24 0 31 0\n0 31 0 5\n10 0 5 0",
            "line 1: column 4 holds \"?\"",
        ),
        (
            "km,Bern,Sion,Chur\nBern,0,80,0\nSoin,80,0,95\nChur,0,95,0",
            "no column is for \"Soin\"; did you mean",
        ),
        (
            "1 2 240\n2 3 far\n3 4 450",
            "line 2: column 3 holds \"far\"",
        ),
        (
            "1 2 far\n2 3 310\n3 1 450",
            "line 1: column 3 holds \"far\"",
        ),
    ] {
        assert_refused(&[pasted(text)], words);
    }
}

#[test]
fn a_sheet_about_something_else_is_left_out() {
    let imported = read(&[sample("stray-sheet.xlsx")]);
    assert_eq!(
        links(&imported.scenario),
        ["Alder-Birch 240", "Birch-Cedar 310"]
    );
    assert_noted(&imported, NoteKind::Ignored, None, "sheets: \"Settings\"");
}
