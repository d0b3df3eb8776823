//! Results that cannot be right are mended or warned of, whatever the format.

use gridless::import::ReverseLinks;

use crate::*;

// A degree of a great circle is 6371 km × π / 180 = 111.195 km, and 1.2 times that is 133.434 km.
const EQUATOR: &str = "id,lat,lon\nA,0,10.5\nB,0,12.5\nC,0,15.5";

fn on_equator(links: &str) -> Imported {
    read(&[pasted(links), File::new("nodes", EQUATOR)])
}

fn plan_warnings(scenario: &Scenario) -> Vec<String> {
    gridless::solve(scenario, &gridless::Options::default())
        .unwrap()
        .warnings
}

#[test]
fn junctions_without_a_position_lie_between_their_neighbours() {
    let imported = on_equator("from,to\nA,j\nj,k\nk,l\nl,m\nm,C\nj,spur");
    for link in &imported.scenario.links[..5] {
        assert!((link.length_km.unwrap() - 133.43).abs() < 0.2, "{link:?}");
    }
    assert_eq!(links(&imported.scenario)[5], "j-spur 100");
    assert_noted(&imported, NoteKind::Assumed, None, "amid their neighbours");

    let nodes = File::new("nodes", "id,lat,lon\nA,0,179.5\nB,0,-178.5");
    let across_date_line = read(&[pasted("from,to\nA,j\nj,B"), nodes]);
    assert_eq!(
        links(&across_date_line.scenario),
        ["A-j 133.43", "j-B 133.43"]
    );
}

#[test]
fn weights_and_zeros_that_are_no_lengths_give_way_to_positions() {
    for text in [
        "Source,Target,Type,Id,Weight\nA,B,Undirected,0,1\nB,C,Undirected,1,1",
        "source,target,weight\nA,B,10\nB,C,20",
        "from,to,km\nA,B,0\nB,C,0",
    ] {
        assert_eq!(
            links(&on_equator(text).scenario),
            ["A-B 266.87", "B-C 400.3"],
            "{text}"
        );
    }
    assert_eq!(
        links(&on_equator("source,target,weight\nA,B,250\nB,C,400").scenario),
        ["A-B 250", "B-C 400"]
    );
}

#[test]
fn lengths_that_the_map_rules_out_are_a_warning() {
    for (text, setting, words) in [
        (
            "from,to,km\nA,B,1\nB,C,400",
            Some(Setting::KmPerUnit),
            "A – B (1 km for 222)",
        ),
        (
            "from,to,length\nA,B,25000",
            Some(Setting::KmPerUnit),
            "in metres",
        ),
        ("from,to,km\nA,j,50\nj,C,70", None, "A – C (120 km for 556)"),
    ] {
        assert_noted(&on_equator(text), NoteKind::Warning, setting, words);
    }
    let notes = on_equator("from,to,km\nA,B,223\nB,j,200\nj,C,140").notes;
    assert!(
        notes.iter().all(|note| note.kind != NoteKind::Warning),
        "{notes:?}"
    );
}

#[test]
fn a_missing_reverse_row_doubles_nothing() {
    let file = [pasted(
        "from,to,km\nA,B,240\nB,A,240\nB,C,310\nC,B,310\nC,A,450",
    )];
    let imported = read(&file);
    assert_eq!(links(&imported.scenario), ["A-B 240", "B-C 310", "C-A 450"]);
    assert_noted(
        &imported,
        NoteKind::Assumed,
        None,
        "run both ways too: C – A",
    );

    let parallel = read_with(&file, |options| {
        options.reverse_links = Some(ReverseLinks::Parallel)
    });
    assert_eq!(
        links(&parallel.scenario),
        ["A-B 240", "A-B 240", "B-C 310", "B-C 310", "C-A 450"]
    );
}

#[test]
fn one_link_typed_from_both_ends_is_one_unless_its_lengths_differ() {
    let with = |row: &str| read(&[pasted(format!("from,to,km\nA,B,80\nB,C,90\nC,D,70\n{row}"))]);
    assert_eq!(
        links(&with("B,A,80").scenario),
        ["A-B 80", "B-C 90", "C-D 70"]
    );
    assert_noted(
        &with("B,A,80"),
        NoteKind::Assumed,
        Some(Setting::ReverseLinks),
        "one fibre pair: A – B",
    );
    assert_noted(
        &with("B,A,120"),
        NoteKind::Warning,
        None,
        "are two fibre pairs",
    );
}

#[test]
fn a_plan_warns_of_mirrored_links_and_of_narrow_channels() {
    let mut scenario = gridless::scenario::generate::tandem(2, 100.0, 1);
    scenario.links.push(scenario.links[0].clone());
    assert_eq!(plan_warnings(&scenario), [""; 0]);
    (scenario.links[2].from, scenario.links[2].to) = ("B".to_owned(), "A".to_owned());
    assert!(
        plan_warnings(&scenario)[0].contains(r#""A" to "B" and "B" to "A" are two fibre pairs"#)
    );

    let tiny = read(&[
        sample("links.csv"),
        pasted("from,to,demand\nBern,Zürich,2\nBern,Genève,4"),
    ]);
    assert_noted(
        &tiny,
        NoteKind::Warning,
        Some(Setting::GbpsPerUnit),
        "far narrower than any real carrier",
    );
    assert!(plan_warnings(&tiny.scenario)[0].contains("far narrower"));
}

#[test]
fn an_amplifier_site_at_which_a_demand_ends_is_a_node() {
    let workbook = sample("gnpy-degree-two.xlsx");
    assert_eq!(
        names(&read(std::slice::from_ref(&workbook)).scenario),
        ["Alder", "Cedar"]
    );
    for traffic in ["from,to,gbps\nAlder,birch,100", "Alder,Birch,100"] {
        let scenario = read(&[pasted(traffic), workbook.clone()]).scenario;
        assert_eq!(links(&scenario), ["Alder-Birch 80", "Birch-Cedar 70"]);
        assert_eq!(demands(&scenario), ["Alder>Birch 100"]);
    }
}
