//! What each column is taken to hold.

use gridless::import::Meaning;

use crate::*;

const TRIANGLE: &str = "from,to,km\nA,B,240\nB,C,310\nC,A,450";

fn with_triangle(traffic: &str) -> [File; 2] {
    [File::new("net.csv", TRIANGLE), pasted(traffic)]
}

fn choosing(files: &[File], key: &str, meaning: Meaning) -> Scenario {
    read_with(files, |options| {
        options.columns = [(key.to_owned(), meaning)].into()
    })
    .scenario
}

#[track_caller]
fn assert_asks(files: &[File], words: &str) {
    assert_eq!(refusal(files).path, "columns");
    assert_refused(files, words);
}

fn span_counts(scenario: &Scenario) -> Vec<usize> {
    scenario
        .links
        .iter()
        .map(|link| link.span_count(&scenario.fiber))
        .collect()
}

#[test]
fn of_length_spans_and_span_length_two_give_the_third() {
    for text in [
        "From,To,Spans,Span length (km)\nA,B,12,80\nB,C,20,75",
        "from,to,Span length (km),Total length (km)\nA,B,80,960\nB,C,75,1500",
        "src;dst;km/span;No. of spans;Length\nA;B;80;12;960\nB;C;75;20;1500",
        "a,z,Amplifier spacing [m],n_spans\nA,B,80000,12\nB,C,75000,20",
        "from,to,spans,length\n,,,km per span\nA,B,12,80\nB,C,20,75",
        r#"{"nodes": ["A", "B", "C"], "edges": [
            {"source": "A", "target": "B", "spans": 12, "spanLength": 80, "weight": 1},
            {"source": "B", "target": "C", "spans": 20, "spanLength": 75, "weight": 2}]}"#,
    ] {
        let scenario = read(&[pasted(text)]).scenario;
        assert_eq!(links(&scenario), ["A-B 960", "B-C 1500"], "{text}");
        assert_eq!(span_counts(&scenario), [12, 20], "{text}");
    }
    let rounded = read(&[pasted("from,to,km,span km\nA,B,1000,83.3\nB,C,250,100")]);
    assert_eq!(span_counts(&rounded.scenario), [12, 3]);
    let at_odds = read(&[pasted("from,to,km,span km,spans\nA,B,1000,80,5")]);
    assert_noted(
        &at_odds,
        NoteKind::Warning,
        Some(Setting::Columns),
        "do not add up",
    );
}

#[test]
fn a_length_too_short_for_its_spans_is_a_question() {
    let file = [pasted("from,to,spans,length\nA,B,12,80\nB,C,20,75")];
    assert_asks(&file, "choose span_length or length as its meaning");
    assert_eq!(
        links(&choosing(&file, "length", Meaning::SpanLength)),
        ["A-B 960", "B-C 1500"]
    );
    assert_eq!(
        links(&choosing(&file, "pasted:4", Meaning::Length)),
        ["A-B 80", "B-C 75"]
    );
}

#[test]
fn an_unknown_count_beside_what_may_be_a_spans_length_is_a_question() {
    assert_asks(
        &[pasted("from,to,amplifiers,span km\nA,B,12,80")],
        "could be the count of spans",
    );
    assert_asks(
        &[pasted("from,to,Legs,Leg length (km)\nA,B,12,80")],
        "each of the \"Legs\"",
    );
}

#[test]
fn a_unit_that_only_resembles_a_known_one_is_refused() {
    for heading in [
        "Length (100 km)",
        "Distance x1000 km",
        "Traffic (x100G)",
        "Traffic (TB/day)",
        "Rate GB/s",
    ] {
        assert_refused(
            &[pasted(format!("from,to,{heading}\nA,B,8"))],
            "states no known unit",
        );
    }
    let scaled = read_with(&[pasted("from,to,Length (100 km)\nA,B,8")], |options| {
        options.km_per_unit = Some(100.0)
    });
    assert_eq!(links(&scaled.scenario), ["A-B 800"]);
}

#[test]
fn a_loss_is_per_km_per_span_or_per_link_as_its_heading_and_size_say() {
    for (text, total_db) in [
        ("from,to,Length (km),Attenuation (dB)\nA,B,4,1.3", 1.3),
        ("from,to,Length (km),Attenuation (dB)\nA,B,80,19", 19.0),
        ("from,to,length_km,loss_db\nA,B,80,27", 27.0),
        ("from,to,km,attenuation\nA,B,80,19", 19.0),
        (
            "from,to,km,Insertion loss (dB),Measured loss (dB)\nA,B,80,2,19",
            19.0,
        ),
        ("from,to,km,Attenuation (dB/m)\nA,B,80,0.00025", 20.0),
        ("from,to,km,attenuation\nA,B,80,0.25", 20.0),
        ("from,to,km,loss\nA,B,80,0.25 dB/km", 20.0),
        ("from,to,km,Loss (dB/km),Loss (dB)\nA,B,80,0.25,21", 20.0),
        ("from,to,km,spans,Span loss (dB)\nA,B,240,3,18", 54.0),
        ("from,to,km,Span loss (dB)\nA,B,120,26", 26.0),
        ("von;nach;Länge (km);Dämpfung (dB)\nA;B;80;19,5", 19.5),
    ] {
        let link = read(&[pasted(text)]).scenario.links.remove(0);
        let found_db = link.fiber.attenuation_db_km.unwrap() * link.length_km.unwrap();
        assert!(
            (found_db - total_db).abs() < 1e-3,
            "{found_db} dB for {text}"
        );
    }
    for text in [
        "from,to,km,Attenuation (dB)\nA,B,80,0.2",
        "from,to,km,spans,loss_db\nA,B,960,12,17",
    ] {
        assert_asks(&[pasted(text)], "per km, per span or per link");
    }
}

#[test]
fn the_surest_of_several_lengths_is_taken_and_equals_are_a_question() {
    for header in [
        "weight,Computed Length (km)",
        "Haversine distance (km),Fibre length",
        "Distance (km),Length (km)",
    ] {
        let imported = read(&[pasted(format!("from,to,{header}\nA,B,1,960\nB,C,2,1500"))]);
        assert_eq!(
            links(&imported.scenario),
            ["A-B 960", "B-C 1500"],
            "{header}"
        );
        assert_noted(
            &imported,
            NoteKind::Assumed,
            Some(Setting::Columns),
            "is length",
        );
    }
    let years = with_triangle("from,to,Traffic 2025 (Gb/s),Traffic 2030 (Gb/s)\nA,B,100,300");
    assert_asks(&years, "could each be the rate");
    assert_eq!(
        demands(&choosing(&years, "traffic 2030 (gb/s)", Meaning::Rate)),
        ["A>B 300"]
    );
    assert_asks(
        &[pasted("from,to,2030\nA,B,100\nB,C,200")],
        "\"2030\" could be lengths or traffic",
    );
}

#[test]
fn a_count_multiplies_a_rate_but_not_a_total() {
    for text in [
        "from,to,gbps,count\nA,B,100,8\nB,C,400,3",
        "from,to,Number of lightpaths,Line rate (Gb/s)\nA,B,8,100\nB,C,3,400\nC,A,0,100",
        "from,to,Total (Gb/s),Qty,Rate (Gb/s)\nA,B,800,8,100\nB,C,1200,3,400",
    ] {
        let expected = [["A>B 100"; 8].as_slice(), &["B>C 400"; 3]].concat();
        assert_eq!(
            demands(&read(&with_triangle(text)).scenario),
            expected,
            "{text}"
        );
    }
    let total = with_triangle("from,to,channels,Total traffic (Gb/s)\nA,B,4,400");
    assert_eq!(demands(&read(&total).scenario), ["A>B 400"]);
    assert_asks(
        &with_triangle("from,to,channels,Traffic (Gb/s)\nA,B,4,400"),
        "or share it",
    );
    assert_asks(
        &with_triangle("from,to,gbps,n\nA,B,100,4\nB,C,100,4"),
        "or count them",
    );
    assert_refused(
        &with_triangle("from,to,gbps,count\nA,B,100,2.5"),
        "enter a whole number",
    );
    assert_refused(
        &with_triangle("from,to,gbps,count\nA,B,100,4000000000"),
        "over the limit of 5000",
    );
}

#[test]
fn a_column_of_units_holds_for_its_row() {
    let traffic = with_triangle("from,to,bandwidth,unit\nA,C,0.3,Tbps\nA,B,800,Mbps");
    assert_eq!(demands(&read(&traffic).scenario), ["A>C 300", "A>B 0.8"]);
    let network = [pasted("from,to,length,units\nA,B,80,km\nB,C,500,m")];
    assert_eq!(links(&read(&network).scenario), ["A-B 80", "B-C 0.5"]);
    assert_refused(
        &with_triangle("from,to,rate,unit\nA,B,3,slots"),
        "holds \"slots\"; enter Mb/s",
    );
    assert_refused(
        &with_triangle("from,to,gbps,unit\nA,B,3,Tb/s"),
        "the unit that the header states",
    );
}

#[test]
fn a_column_that_numbers_the_demands_is_no_rate() {
    let traffic = with_triangle("demand,from,to,value\n1,A,B,100\n2,B,C,200\n3,A,C,300");
    assert_eq!(
        demands(&read(&traffic).scenario),
        ["A>B 100", "B>C 200", "A>C 300"]
    );
    assert_asks(
        &with_triangle("demand,from,to\n0,A,B\n1,B,C\n2,A,C"),
        "numbers the rows",
    );
}

#[test]
fn rates_with_distances_are_traffic_if_another_file_is_the_network() {
    let text = "from,to,gbps,distance_km\nA,C,100,450";
    assert_eq!(demands(&read(&with_triangle(text)).scenario), ["A>C 100"]);
    assert_eq!(links(&read(&[pasted(text)]).scenario), ["A-C 450"]);
    let weighted = with_triangle("source,target,weight\nA,C,50");
    assert_eq!(demands(&read(&weighted).scenario), ["A>C 50"]);
}

#[test]
fn demands_in_spectrum_are_told_to_be_in_gbps() {
    for heading in ["bandwidth_ghz", "Slots", "Bandwidth (GHz)", "wavelengths"] {
        let files = with_triangle(&format!("from,to,{heading}\nA,C,37.5"));
        assert_asks(&files, "demands are in Gb/s, not in GHz, slots or carriers");
    }
    let in_slots = read_with(&with_triangle("from,to,slots\nA,C,4"), |options| {
        options.columns.insert("slots".to_owned(), Meaning::Rate);
        options.gbps_per_unit = Some(25.0);
    });
    assert_eq!(demands(&in_slots.scenario), ["A>C 100"]);
}

#[test]
fn headers_are_read_in_six_languages() {
    for (network, traffic, nodes) in [
        (
            "Origem,Destino,Distância (km)",
            "De,Para,Tráfego (Gb/s)",
            "Nome,Latitude,Longitude",
        ),
        (
            "De,À,Longueur (km)",
            "Origine,Destination,Débit (Gbit/s)",
            "Ville,Latitude,Longitude",
        ),
        (
            "Startknoten,Zielknoten,Streckenlänge",
            "Quelle,Ziel,Datenrate",
            "Knoten,Breitengrad,Längengrad",
        ),
        (
            "Nodo origen,Nodo destino,Longitud",
            "Desde,Hasta,Demanda (Gbps)",
            "Nombre,Latitud,Longitud",
        ),
        (
            "Da,A,Lunghezza (km)",
            "Sorgente,Destinazione,Traffico",
            "Città,Latitudine,Longitudine",
        ),
    ] {
        let scenario = read(&[
            File::new("links", format!("{network}\nP,Q,240\nQ,R,310")),
            File::new("demands", format!("{traffic}\nR,P,100")),
            File::new("nodes", format!("{nodes}\nP,40.5,1.5\nQ,41.5,2.5")),
        ])
        .scenario;
        assert_eq!(links(&scenario), ["P-Q 240", "Q-R 310"], "{network}");
        assert_eq!(demands(&scenario), ["R>P 100"], "{traffic}");
        assert_eq!(scenario.nodes[1].longitude, Some(2.5), "{nodes}");
    }
}

#[test]
fn any_other_header_is_settled_by_choices() {
    let file = [pasted("Źródło,Cel,Długość\nA,B,240\nB,C,310")];
    assert_asks(&file, r#""Długość" could be lengths or traffic"#);
    assert_eq!(
        links(&choosing(&file, "Długość", Meaning::Length)),
        ["A-B 240", "B-C 310"]
    );

    let costs = [pasted("from,to,cost\nA,B,7")];
    assert_eq!(
        links(&choosing(&costs, "cost", Meaning::Ignore)),
        ["A-B 100"]
    );
    let misspelt =
        options(|options| options.columns = [("kms".to_owned(), Meaning::Length)].into());
    let error = import::read(&[pasted(TRIANGLE)], &misspelt).unwrap_err();
    assert!(
        error.message.starts_with("no table has a column \"kms\""),
        "{error}"
    );
}

#[test]
fn an_error_names_the_users_column() {
    assert_refused(
        &[pasted("from,to,Distanz\nA,B,-5")],
        "line 2: \"Distanz\": is -5",
    );
    assert_refused(
        &[pasted("from,to,km,Att. (dB/km)\nA,B,5,-1")],
        "line 2: \"Att. (dB/km)\": is -1",
    );
}

#[test]
fn our_own_channels_come_back_on_their_routes_and_in_their_formats() {
    let network = [pasted(
        "from,to,km\nMalmö,=B,600\n=B,x;+C,600\nMalmö,x;+C,1300",
    )];
    let mut scenario = read(&network).scenario;
    scenario.demands = gridless::scenario::generate::all_pairs(&scenario.nodes, 450.0);
    let plan = gridless::solve(&scenario, &gridless::Options::default()).unwrap();
    let channels = File::new("channels.csv", gridless::export::channels_csv(&plan));

    let again = read(&[network[0].clone(), channels]).scenario;
    assert_eq!(demands(&again), demands(&scenario));
    for (demand, channel) in again.demands.iter().zip(&plan.channels) {
        assert_eq!(demand.route.as_ref(), Some(&channel.route));
        assert_eq!(demand.format.as_ref(), Some(&channel.format));
    }
}

#[test]
fn channels_without_a_rate_get_it_from_their_format() {
    // PM-16QAM carries 8 bit/s/Hz.
    let channels = "demand,from,to,route,format,center_ghz,bandwidth_ghz,psd_uw_ghz\n0,A,C,A > B > C,PM-16QAM,12.5,25,15";
    assert_eq!(
        demands(&read(&with_triangle(channels)).scenario),
        ["A>C 200"]
    );
}

#[test]
fn an_export_keeps_its_accents_and_holds_no_formula_under_any_separator() {
    let export = |name: &str| {
        let mut scenario = gridless::scenario::generate::chain(2, 1);
        (scenario.nodes[1].name, scenario.links[0].to) = (name.to_owned(), name.to_owned());
        scenario.demands = gridless::scenario::generate::all_pairs(&scenario.nodes, 100.0);
        let plan = gridless::solve(&scenario, &gridless::Options::default()).unwrap();
        gridless::export::channels_csv(&plan)
    };
    assert!(export("Malmö").starts_with("\u{feff}demand,"));
    assert!(export("Lund").starts_with("demand,"));
    for name in ["x;=1+1", "x; @A1", "x;\"+1", "x\t=1", "x\n=1", "=1;=2"] {
        let text = export(name);
        let mut cells = text.split([',', ';', '\t', '\n']);
        assert!(
            cells.all(|cell| !cell
                .trim_start_matches([' ', '"'])
                .starts_with(['=', '+', '@'])),
            "{text}"
        );
    }
}

#[test]
fn on_the_page_a_table_that_could_be_traffic_goes_on_the_open_network() {
    let open = read(&[pasted(TRIANGLE)]).scenario;
    let onto = |text: &str| import::read_onto(&open, &[pasted(text)], &Options::default());
    let outcome = |text| onto(text).outcome.unwrap().scenario;
    assert_eq!(
        demands(&outcome(",A,B\nA,0,50\nB,50,0")),
        ["A>B 50", "B>A 50"]
    );
    assert_eq!(links(&outcome(",P,Q\nP,0,50\nQ,50,0")), ["P-Q 50"]);
    let revised = "from,to,km,gbps\nA,B,240,100\nB,C,310,100\nC,A,500,100";
    assert_eq!(links(&outcome(revised)), ["A-B 240", "B-C 310", "C-A 500"]);

    let asked = onto("from,to,cost\nA,B,7").columns;
    let meanings: Vec<_> = asked
        .iter()
        .map(|column| (column.key.as_str(), column.meaning))
        .collect();
    let ends = [
        ("pasted:from", Some(Meaning::From)),
        ("pasted:to", Some(Meaning::To)),
    ];
    assert_eq!(meanings, [ends[0], ends[1], ("pasted:cost", None)]);
}
