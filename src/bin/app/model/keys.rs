//! The library's messages name the keys of a scenario file. On the page they name its controls.

use gridless::{Error, ErrorKind};

use super::words::sentence;

/// Each is replaced in turn, so a phrase stands before the keys in it.
const PHRASES: [(&str, &str); 22] = [
    (" (limits.max_carriers)", ""),
    ("With limits.enforce_band", "With a hard band"),
    ("limits.max_carriers", "“Carriers per demand”"),
    ("limits.common_psd", "“One PSD for all”"),
    (
        r#"the ordering "optimize""#,
        "the order “Search for the best”",
    ),
    (r#"protect by "link""#, "protect it by link"),
    (r#"with "protection""#, "with protection"),
    (r#""spans" or "length_km""#, "spans or a length"),
    ("center_ghz and psd_uw_ghz", "carrier and PSD"),
    ("max_output_dbm", "“Amplifier output limit”"),
    ("attenuation_db_km", "the attenuation"),
    ("span_km", "“Span length”"),
    ("length_km", "length"),
    ("low_ghz", "its bottom"),
    ("high_ghz", "its top"),
    ("slot_ghz", "the slot width"),
    ("start_thz", "“Start of the band”"),
    ("center_ghz", "carrier"),
    ("psd_uw_ghz", "PSD"),
    ("dispersion_ps_nm", "dispersion"),
    ("symbol_rate_gbd", "the symbol rate"),
    ("gbps", "rate"),
];

/// The lists of a scenario, and what one item of each is called.
const LISTS: [(&str, &str); 7] = [
    ("demands[", "demand"),
    ("links[", "link"),
    ("nodes[", "node"),
    ("formats[", "format"),
    ("transceivers[", "mode"),
    ("limits.reserved[", "range"),
    ("spans[", "span"),
];

pub fn in_page_words(message: &str) -> String {
    let mut text = message.to_owned();
    for (list, noun) in LISTS {
        while let Some((before, rest)) = text.split_once(list)
            && let Some((index, after)) = rest.split_once(']')
        {
            text = format!("{before}{noun} {index}{after}");
        }
    }
    PHRASES
        .iter()
        .fold(text, |text, (keys, words)| text.replace(keys, words))
}

/// An error about the open scenario, with its place.
pub fn with_place(error: &Error) -> String {
    let place = in_page_words(&error.path)
        .replace('.', ", ")
        .replace('_', " ");
    let joint = if error.kind == Some(ErrorKind::BadValue) {
        " "
    } else {
        ": "
    };
    sentence(&format!("{place}{joint}{}", in_page_words(&error.message)))
}

/// An error as it reads beside its field, which stands in for the place.
pub fn beside_field(error: &Error) -> String {
    let message = in_page_words(&error.message);
    match error.kind {
        Some(ErrorKind::BadValue) => sentence(&format!("this {message}")),
        _ => sentence(&message),
    }
}

#[cfg(test)]
mod tests {
    use gridless::scenario::generate::tandem;
    use gridless::scenario::{Protection, ReservedRange};
    use gridless::{Method, Options, Scenario, solve};

    use super::*;

    fn names_a_key(text: &str) -> bool {
        text.contains(['_', '[']) || text.contains("limits.") || text.contains("\"optimize\"")
    }

    #[test]
    fn no_refused_edit_names_a_key() {
        let edits: [fn(&mut Scenario); 5] = [
            |it| it.demands[1].center_ghz = Some(50.0),
            |it| it.demands[1].gbps = -1.0,
            |it| (it.links[0].spans, it.links[0].length_km) = (None, None),
            |it| {
                (it.links[0].spans, it.links[0].length_km, it.fiber.span_km) =
                    (None, Some(5e3), 1.0)
            },
            |it| _ = it.limits.reserved.push(ReservedRange::new(50.0, 20.0)),
        ];
        for edit in edits {
            let mut scenario = tandem(6, 200.0, 1);
            edit(&mut scenario);
            let error = scenario.validate().unwrap_err();
            assert!(names_a_key(&error.to_string()), "{error}");
            assert!(!names_a_key(&with_place(&error)), "{}", with_place(&error));
        }
    }

    #[test]
    fn no_warning_or_reason_names_a_key() {
        let mut scenario = tandem(20, 400.0, 2);
        scenario.limits.band_ghz = 100.0;
        let mut weak = scenario.clone();
        weak.fiber.max_output_dbm = Some(-3.0);
        weak.demands[0].protection = Some(Protection::Node);
        let mut with_keys = 0;
        for scenario in [scenario, weak] {
            for method in [Method::Flexible, Method::Fixed] {
                let plan = solve(&scenario, &Options::new(method)).unwrap();
                for text in plan
                    .warnings
                    .iter()
                    .chain(plan.blocked.iter().map(|it| &it.reason))
                {
                    with_keys += usize::from(names_a_key(text));
                    assert!(!names_a_key(&in_page_words(text)), "{text}");
                }
            }
        }
        assert!(with_keys >= 2);
    }
}
