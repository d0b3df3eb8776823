//! CSV, TSV, pasted ranges and plain workbooks.

use gridless::import::Decimal;

use crate::*;

const LINKS: [&str; 3] = [
    "Zürich-Bern 120.5",
    "Bern-Genève 160",
    "Genève-Zürich 1280.25",
];

#[test]
fn links_and_demands_come_in_any_order() {
    let scenario = read(&[sample("demands.csv"), sample("links.csv")]).scenario;
    assert_eq!(links(&scenario), LINKS);
    assert_eq!(
        demands(&scenario),
        [
            "Zürich>Genève 400",
            "Genève>Bern 112.5",
            "Bern>Zürich 400",
            "Bern>Zürich 400",
            "Bern>Zürich 200"
        ]
    );
    assert!(scenario.model.sci && scenario.model.manakov);
}

#[test]
fn links_read_the_same_however_they_were_saved() {
    let clean = read(&[sample("links.csv")]).scenario;
    for text in [
        "From;To;Length (km)\r\nZürich;Bern;120,5\r\nBern;Genève;160\r\nGenève;Zürich;1.280,25\r\n",
        "sep=;\nSOURCE;TARGET;DISTANCE\nZürich;Bern;120.5\n;;\nBern;Genève;160\nGenève;Zürich;1280.25\n;;\n",
        "Our network, 2026\n\nNode A\tNode Z\tkm\n Zürich \tBern\t120.5\nBERN\tGenève\t160\ngenève\tZürich\t1280.25",
        "A,B,Fibre length\rZürich,Bern,120.5 km\rBern,Genève,160km\rGenève,Zürich,\"1,280.25 km\"\r",
        "lengthInMetres,dst_node,src_node,Owner\n120500,Bern,Zürich,x\n1.6E+05,Genève,Bern,y\n1280250,Zürich,Genève,z",
        "from,to,length\n,,m\nZürich,Bern,120500\nBern,Genève,160000\nGenève,Zürich,1280250\nTotal,,1560750",
        "\"node1\", \"node2\", \"km\",\n\"Zürich\", \"Bern\", 120.5,\nBern, Genève, 160,\nGenève, Zürich, 1 280.25,",
        "| from | to | km |\n|---|---|--:|\n| Zürich | Bern | 120.5 |\n| Bern | Genève | 160 |\n| Genève | Zürich | 1280.25 |",
        "# from to km\nZürich  Bern 120.5\nBern    Genève 160\nGenève  Zürich 1280.25",
        "```csv\nZürich,Bern,120.5 km\nBern,Genève,160 km\nGenève,Zürich,1280.25 km\n```",
        "von;nach;Länge\nZu\u{308}rich;Bern;120,5\nBern;Gene\u{300}ve;160\nGenève;Zürich;1\u{a0}280,25",
    ] {
        assert_eq!(read(&[pasted(text)]).scenario, clean, "{text}");
    }
}

#[test]
fn rates_carry_their_unit_in_the_header_or_the_cell() {
    for text in [
        "from,to,gbps\nBern,Zürich,400",
        "Source,Destination,Rate\nbern,ZÜRICH,400G",
        "src,dst,Bandwidth (Mb/s)\nBern,Zürich,400000",
        "origin,destination,demand_tbps\nBern,Zürich,0.4",
        "from,to,Data rate [Mbit/s]\nBern,Zürich,0.4 Tb/s",
        "A-end,Z-end,Traffic in Gbit/s,Distance (km)\nBern,Zürich,400,95",
        "from,to,Traffic (M)\nBern,Zürich,400000",
        "Bern,Zürich,400GbE",
    ] {
        let imported = read(&[sample("links.csv"), pasted(text)]);
        assert_eq!(demands(&imported.scenario), ["Bern>Zürich 400"], "{text}");
        assert!(
            imported
                .notes
                .iter()
                .all(|note| note.setting != Some(Setting::GbpsPerUnit)),
            "{text}"
        );
    }
}

#[test]
fn a_matrix_runs_from_rows_to_columns() {
    let expected = [
        "Zürich>Genève 400",
        "Bern>Zürich 400",
        "Bern>Zürich 400",
        "Bern>Zürich 200",
        "Genève>Bern 112.5",
    ];
    for file in [
        sample("matrix.csv"),
        pasted(
            ",Zürich,Bern,Genève,Remarks\nZürich,0,0,400,new\nBern,1000,n/a,0,\nGenève,0,112.5,n/a,old",
        ),
        pasted(
            "Forecast in Tb/s\n\n;Zürich;Bern;Genève\nZürich;;;0,4\nBern;1;;\nGenève;0;0,1125;0",
        ),
        pasted("Zürich\tBern\tGenève\nZürich\t0\t0\t400\nBern\t1000\t0\t0\nGenève\t0\t112.5\t0"),
        pasted(
            "from\\to,Zürich,Bern,Genève,Total\nZürich,,,400,400\nBern,1T,,,1000\nGenève,,112.5,,112.5\nTotal,1000",
        ),
    ] {
        assert_eq!(
            demands(&read(&[sample("links.csv"), file]).scenario),
            expected
        );
    }
    assert_eq!(demands(&read(&[sample("tables.xlsx")]).scenario), expected);
}

#[test]
fn a_matrix_of_nodes_a_and_b_is_no_list() {
    let network = pasted("from,to,km\nA,B,80\nB,Z,80");
    let scenario = read(&[
        network,
        File::new("matrix", "gbps,A,B,Z\nA,0,10,20\nB,30,0,0\nZ,0,0,0"),
    ])
    .scenario;
    assert_eq!(demands(&scenario), ["A>B 10", "A>Z 20", "B>A 30"]);
}

#[test]
fn a_matrix_in_km_is_a_network() {
    let scenario = read(&[pasted(
        "km,A,B,C,D\nA,0,80,0,0\nB,80,0,95,0\nC,0,95,0,0\nD,0,0,0,0",
    )])
    .scenario;
    assert_eq!(links(&scenario), ["A-B 80", "B-C 95"]);
    assert_eq!(names(&scenario), ["A", "B", "C", "D"]);
}

#[test]
fn a_workbook_holds_a_table_on_each_sheet() {
    let imported = read(&[sample("tables.xlsx")]);
    assert_eq!(links(&imported.scenario), LINKS);
    assert_noted(&imported, NoteKind::Ignored, None, "sheets: \"Read me\"");
}

#[test]
fn one_paste_holds_several_lists() {
    let text = "id,name,lat,lon\n1,West,0.0,10.5°W\n2,East,0.0,9.5 W\n3,Lone,5.5 S,1.5\n\nLinks\nfrom,to,spans\n1,2,3\n\n\
                Demands\nfrom,to,gbps\nWest,2,100";
    let scenario = read(&[pasted(text)]).scenario;
    assert_eq!(
        (links(&scenario), demands(&scenario)),
        (vec!["West-East 300".into()], vec!["West>East 100".into()])
    );
    assert_eq!(
        (scenario.nodes[0].longitude, scenario.nodes[2].latitude),
        (Some(-10.5), Some(-5.5))
    );
}

#[test]
fn an_ambiguous_number_is_refused_until_its_mark_is_known() {
    for (text, point, comma) in [
        ("from;to;km\nA;B;1.250", 1.25, 1250.0),
        ("from,to,km\nA,B,\"1,250\"", 1250.0, 1.25),
    ] {
        let error = refusal(&[pasted(text)]);
        assert_eq!(
            (error.place.as_str(), error.path.as_str()),
            ("pasted: line 2", "decimal")
        );
        for (mark, km) in [(Decimal::Point, point), (Decimal::Comma, comma)] {
            let scenario =
                read_with(&[pasted(text)], |options| options.decimal = Some(mark)).scenario;
            assert_eq!(scenario.links[0].length_km, Some(km));
        }
    }
    assert_eq!(
        links(&read(&[pasted("from;to;km\nA;B;1.250\nB;C;80,5")]).scenario),
        ["A-B 1250", "B-C 80.5"]
    );
    assert_eq!(
        links(&read(&[pasted("from,to,km\nA,B,336.951")]).scenario),
        ["A-B 336.951"]
    );
}

#[test]
fn reversed_links_are_directions_unless_the_file_marks_its_one_way_links() {
    let both_ways = read(&[pasted("from,to,km\nA,B,80\nB,C,90\nB,A,80\nC,B,95")]);
    assert_eq!(links(&both_ways.scenario), ["A-B 80", "B>C 90", "C>B 95"]);
    let parallel = read(&[pasted("from,to,km,one way\nA,B,80\nB,A,80\nB,C,90,yes")]);
    assert_eq!(links(&parallel.scenario), ["A-B 80", "B-A 80", "B>C 90"]);
    assert_noted(&parallel, NoteKind::Assumed, None, "parallel fibres: A – B");
}

#[test]
fn odd_links_get_a_sensible_result_and_a_note() {
    let imported = read(&[pasted("from,to,km,owner\nA,B,0,us\nB,C,\nD,D,5")]);
    assert_eq!(links(&imported.scenario), ["A-B 1", "B-C 100"]);
    assert_eq!(names(&imported.scenario), ["A", "B", "C", "D"]);
    assert_noted(
        &imported,
        NoteKind::Assumed,
        None,
        "no length are 1 km long: A – B",
    );
    assert_noted(
        &imported,
        NoteKind::Assumed,
        Some(Setting::DefaultLengthKm),
        "100 km long: B – C",
    );
    assert_noted(&imported, NoteKind::Ignored, None, "to itself: \"D\"");
    assert_noted(&imported, NoteKind::Ignored, None, "columns: \"owner\"");
    assert_noted(&imported, NoteKind::Read, None, "2 parts");
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    for (text, words) in [
        (
            "from,to,km\nA,B,80\n\n\nB,C,NaN",
            "pasted: line 5: column 3 holds \"NaN\"; enter a number",
        ),
        ("from,to,km\nA,B,inf", "line 2: column 3 holds \"inf\""),
        (
            "from,to,km\nA,B,80\nB,C,-5",
            "line 3: \"km\": is -5; enter a number from 0.001",
        ),
        ("from,to,km\nA,B,1e300", "line 2: \"km\": is 1e300"),
        (
            "from,to,km\nA,B,80 furlongs",
            "enter a number in km, m or mi",
        ),
        (
            "from,to,km\nA,B,80,5",
            "line 2: it has more cells than the header",
        ),
        (
            "from,to,km,note\nA,B,80,\"old\nB,C,90,new",
            "line 2: a quote here is never closed",
        ),
        ("from,to,km\nA,,80", "line 2: column 2 is empty"),
        ("from,to,spans\nA,B,2.5", "a whole number of spans"),
        (
            "from,to,cost\nA,B,80",
            "\"cost\" could be lengths or traffic",
        ),
        ("from,to,length (furlongs)\nA,B,80", "states no known unit"),
        ("from,to,km\n", "a header and no rows"),
        ("from,to,km\nA,A,5", "no link between two nodes"),
        ("apples,pears\nplums,figs", "without a known header"),
        (" \n", "pasted: it is empty"),
    ] {
        assert_refused(&[pasted(text)], words);
    }
}
