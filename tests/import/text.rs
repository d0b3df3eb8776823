//! Encodings and line ends, in every format.

use crate::*;

const NETWORKS: [&str; 12] = [
    "edges.txt",
    "matrix.net",
    "flex-net-sim.json",
    "net2plan.n2p",
    "links.csv",
    "zoo.gml",
    "zoo.graphml",
    "node-link.json",
    "sndlib.txt",
    "sndlib.xml",
    "gnpy-topology.json",
    "every-key-v1.json",
];

#[test]
fn every_format_reads_the_same_in_every_unicode_encoding() {
    for name in NETWORKS {
        let (clean, text) = (read(&[sample(name)]).scenario, sample_text(name));
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let saved: [Vec<u8>; 6] = [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r").into(),
            marked.into(),
        ];
        for (index, bytes) in saved.into_iter().enumerate() {
            assert_eq!(
                read(&[pasted(bytes)]).scenario,
                clean,
                "{name}, way {index}"
            );
        }
    }
}

#[test]
fn other_text_is_taken_for_windows_1252() {
    for name in [
        "links.csv",
        "zoo.graphml",
        "node-link.json",
        "sndlib.txt",
        "sndlib.xml",
    ] {
        // These samples' letters have the same codes in Unicode and Windows-1252.
        let bytes: Vec<u8> = sample_text(name)
            .chars()
            .map(|c| u8::try_from(c).unwrap())
            .collect();
        let imported = read(&[pasted(bytes)]);
        assert_eq!(imported.scenario, read(&[sample(name)]).scenario, "{name}");
        assert_noted(
            &imported,
            NoteKind::Assumed,
            Some(Setting::Encoding),
            "Windows-1252",
        );
    }
}

#[test]
fn another_code_page_must_be_named() {
    let cyrillic = [pasted(*b"from,to,km\n\xce\xec\xf1\xea,B,80")];
    assert_eq!(refusal(&cyrillic).path, "encoding");
    let named = read_with(&cyrillic, |options| {
        options.encoding = Some("windows-1251".into())
    });
    assert_eq!(names(&named.scenario), ["Омск", "B"]);

    let declared = b"<?xml version='1.0' encoding='windows-1251'?><graphml><graph>\
        <node id='\xce\xec\xf1\xea'/><node id='B'/><edge source='B' target='\xce\xec\xf1\xea'/></graph></graphml>";
    assert_eq!(names(&read(&[pasted(*declared)]).scenario), ["Омск", "B"]);
}

#[test]
fn damaged_text_is_refused_with_its_cause() {
    assert_refused(
        &[pasted(*b"from,to,km\nZ\xc3\xbcrich,B,80\nB,Gen\xe8ve,5")],
        "line 3: the text is in neither",
    );
    assert_refused(
        &[pasted(*b"\xef\xbb\xbffrom,to,km\nGen\xe8ve,B,5")],
        "line 2: the text is not valid UTF-8",
    );
    assert_refused(&[pasted(*b"\xff\xfe\0\0a\0\0\0")], "UTF-32");
    assert_refused(&[pasted(*b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")], "no text");
    assert_refused(&[pasted(*b"\x1f\x8b\x08\0")], "gzip");
}

#[test]
fn a_file_in_no_known_format_says_what_it_is() {
    assert_refused(
        &[pasted(r#"{"spectrum_ghz": 1, "channels": []}"#)],
        "it is a plan",
    );
    assert_refused(
        &[pasted(r#"{"cells": []}"#)],
        "no format that Gridless reads",
    );
    assert_refused(&[pasted("[1, 2]")], "no format that Gridless reads");
    assert_refused(&[pasted("<html></html>")], "starts with \"html\"");
    assert_refused(
        &[pasted("Dear colleague, here is the network.")],
        "no format that Gridless reads",
    );
}
