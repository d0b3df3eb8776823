//! Files past each limit are refused by name.

use std::io::{Cursor, Read, Write};

use gridless::scenario::limit;
use zip::write::SimpleFileOptions;

use crate::*;

fn table(header: &str, count: usize, row: impl Fn(usize) -> String) -> File {
    pasted(format!(
        "{header}\n{}",
        (0..count)
            .map(|index| row(index) + "\n")
            .collect::<String>()
    ))
}

#[test]
fn a_network_at_the_limits_is_read_and_one_past_them_is_not() {
    let star = |nodes: usize| table("from,to,km", nodes - 1, |index| format!("hub,N{index},1"));
    assert_eq!(
        read(&[star(limit::NODES)]).scenario.nodes.len(),
        limit::NODES
    );
    assert_refused(&[star(limit::NODES + 1)], "more than 2000 nodes");

    let bundle = |links| table("from,to,km", links, |_| "A,B,1".into());
    assert_eq!(
        read(&[bundle(limit::LINKS)]).scenario.links.len(),
        limit::LINKS
    );
    assert_refused(&[bundle(limit::LINKS + 1)], "more than 10000 links");

    let traffic = |count| {
        [
            sample("links.csv"),
            table("from,to,gbps", count, |_| "Bern,Zürich,1".into()),
        ]
    };
    assert_eq!(
        read(&traffic(limit::DEMANDS)).scenario.demands.len(),
        limit::DEMANDS
    );
    assert_refused(
        &traffic(limit::DEMANDS + 1),
        "5001 demands, over the limit of 5000",
    );
}

#[test]
fn files_without_a_header_keep_the_limits_too() {
    let star = |row: fn(usize) -> String| pasted((1..=limit::NODES).map(row).collect::<String>());
    assert_refused(
        &[star(|node| format!("0 {node} 80\n"))],
        "more than 2000 nodes",
    );
    assert_refused(
        &[star(|node| format!("0 {node} {{'km': 80}}\n"))],
        "more than 2000 nodes",
    );
    let nodes = "<node xCoord='1' yCoord='1'/>".repeat(limit::NODES + 1);
    assert_refused(
        &[pasted(format!("<network>{nodes}</network>"))],
        "more than 2000 nodes",
    );

    let row = |row| {
        (0..200)
            .map(|column| if row == column { "0 " } else { "80 " })
            .collect::<String>()
            + "\n"
    };
    assert_refused(
        &[pasted((0..200).map(row).collect::<String>())],
        "more than 10000 links",
    );
}

#[test]
fn size_and_nesting_are_limited_in_every_format() {
    assert_refused(
        &[pasted(vec![b' '; limit::FILE_BYTES + 1])],
        "over the limit of 32 MB",
    );
    assert_refused(
        &[pasted(r#"{"a":"#.repeat(100_000))],
        "64 levels of nesting",
    );
    assert_refused(
        &[pasted("graph [ ".repeat(100_000))],
        "64 levels of nesting",
    );
    assert_refused(
        &[pasted(format!(
            "<graphml>{}{}</graphml>",
            "<a>".repeat(100),
            "</a>".repeat(100)
        ))],
        "64 levels",
    );
    for (start, item) in [
        ("{\"a\": [", "0,"),
        ("graph [", " a 1"),
        ("<a>", "<b/>"),
        ("from,to\n", ","),
        ("?SNDlib", "\n"),
        ("1 2 3\n", "1\t2 3\n"),
        ("d = [", "0 "),
    ] {
        assert_refused(
            &[pasted(format!(
                "{start}{}x",
                item.repeat(limit::VALUES + 1)
            ))],
            "more than 1000000",
        );
    }
}

#[test]
fn xml_entities_are_never_expanded() {
    let laughs =
        r#"<!DOCTYPE graphml [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]><graphml>&b;</graphml>"#;
    assert_refused(&[pasted(laughs)], "XML entities");
    let attributes: String = (0..1000).map(|index| format!(" a{index}='1'")).collect();
    assert_refused(
        &[pasted(format!("<graphml{attributes}/>"))],
        "attributes in one tag",
    );
    let plain_doctype = edited(
        "zoo.graphml",
        "<graphml",
        "<!DOCTYPE graphml SYSTEM \"graphml.dtd\"><graphml",
    );
    assert_eq!(read(&[plain_doctype]).scenario.nodes.len(), 5);
}

/// The sample workbook with its first sheet's rows replaced.
fn workbook_with(rows: &str) -> File {
    let mut old = zip::ZipArchive::new(Cursor::new(sample("tables.xlsx").bytes)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut content) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut content).unwrap();
        let name = part.name().unwrap().into_owned();
        if name.ends_with("sheet1.xml") {
            content = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        }
        new.start_file(name, SimpleFileOptions::default()).unwrap();
        new.write_all(content.as_bytes()).unwrap();
    }
    pasted(new.finish().unwrap().into_inner())
}

#[test]
fn a_small_workbook_cannot_grow_large() {
    let bomb = workbook_with(&" ".repeat(limit::FILE_BYTES));
    assert!(bomb.bytes.len() < 1 << 20);
    assert_refused(&[bomb], "unpacks to over the limit of 32 MB");

    assert_refused(
        &[workbook_with(&"<row/>".repeat(limit::VALUES))],
        "more than 1000000 tags",
    );

    let cell = |name: String| format!("<row><c r='{name}'><v>1</v></c></row>");
    let corners = workbook_with(&(cell("A1".into()) + &cell("XFD1048576".into())));
    assert_eq!(read(&[corners]).scenario.links.len(), 3);
    let far_column: String = (1..100).map(|row| cell(format!("XFD{row}"))).collect();
    assert_refused(&[workbook_with(&far_column)], "more than 1000000 cells");
    assert_refused(
        &[pasted(&sample("tables.xlsx").bytes[..2000])],
        "no Excel workbook that can be read",
    );
}

fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [
        &kind.to_le_bytes(),
        &(data.len() as u16).to_le_bytes(),
        data,
    ]
    .concat()
}

/// A legacy workbook with one shared string of 8,000 letters, and one sheet of these records.
fn legacy_workbook(cells: Vec<u8>) -> File {
    let (begin, end) = (
        record(0x809, &[0, 6, 5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        record(0x0a, &[]),
    );
    let strings = record(
        0xfc,
        &[&[1, 0, 0, 0, 1, 0, 0, 0, 0x40, 0x1f, 0][..], &[b'a'; 4000]].concat(),
    );
    let strings = [strings, record(0x3c, &[&[0][..], &[b'a'; 4000]].concat())].concat();
    let sheet_start = (begin.len() + strings.len() + 13 + end.len()) as u32;
    let sheet = record(
        0x85,
        &[&sheet_start.to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat(),
    );
    let stream = [
        begin.clone(),
        strings,
        sheet,
        end.clone(),
        begin,
        cells,
        end,
    ]
    .concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    pasted(file.into_inner().into_inner())
}

#[test]
fn a_small_legacy_workbook_cannot_grow_large() {
    let cell = |row: u16, column: u16| {
        record(
            0xfd,
            &[&row.to_le_bytes()[..], &column.to_le_bytes(), &[0; 6]].concat(),
        )
    };
    assert_refused(
        &[legacy_workbook(cell(0, 0))],
        "no sheet has a known header",
    );
    // All in one place, so that only a count made before reading can find them.
    assert_refused(
        &[legacy_workbook(cell(0, 0).repeat(5000))],
        "unpacks to over the limit of 32 MB",
    );
    assert_refused(
        &[legacy_workbook([cell(0, 0), cell(65535, 255)].concat())],
        "more than 1000000 cells",
    );
}

#[test]
fn a_row_of_numbers_that_ends_before_it_starts_is_refused() {
    let from_column_5_to_4 = record(0xbd, &[0, 0, 5, 0, 4, 0]);
    assert_refused(
        &[legacy_workbook(from_column_5_to_4)],
        "a row of numbers is damaged",
    );
}

#[test]
fn only_the_values_in_a_legacy_workbook_are_read() {
    let text = |row: u8, column: u8, text: &str| {
        record(
            0x204,
            &[
                &[row, 0, column, 0, 0, 0, text.len() as u8, 0, 0],
                text.as_bytes(),
            ]
            .concat(),
        )
    };
    let names = [
        text(0, 0, "from"),
        text(0, 1, "to"),
        text(0, 2, "km"),
        text(1, 0, "A"),
        text(1, 1, "B"),
    ]
    .concat();
    let (place, broken_expression) = ([1, 0, 2, 0, 0, 0], [0, 0, 0, 0, 0, 0, 1, 0, 0xff]);
    let formula = record(
        0x06,
        &[&place[..], &80.5_f64.to_le_bytes(), &broken_expression].concat(),
    );
    let merged_cells_without_a_count = record(0xe5, &[]);
    let file = legacy_workbook([names, formula, merged_cells_without_a_count].concat());
    assert_eq!(links(&read(&[file]).scenario), ["A-B 80.5"]);
}
