//! Finds links in text that has come by mail, which wraps, quotes and escapes them.

use crate::Scenario;
use crate::link::{packed_value, unpack};

/// As HTML and link scanners write the signs of a link. Each may have been applied more than once.
const ESCAPES: [(&str, &str); 8] = [
    ("%3A", ":"),
    ("%2F", "/"),
    ("&amp;", "&"),
    ("%25", "%"),
    ("%23", "#"),
    ("%26", "&"),
    ("%3D", "="),
    ("%2C", ","),
];
const MOST_LAYERS: usize = 4;
/// The keys that Outlook's Safe Links add.
const SCANNER_KEYS: [&str; 3] = ["data", "sdata", "reserved"];
/// Outside a link, each of these is what is left of one.
const TRACES: [&str; 3] = ["&hand=", "safelinks.", "urldefense."];
/// A link that cannot be read is tried at the ends of so many lines.
const MOST_ENDS: usize = 500;

/// Each link in `text`, from its `#` on. Where only a trace of one is left, that is given as an error.
pub fn links_in(text: &str) -> Vec<Result<String, String>> {
    let (text, mut found) = (restored(text), Vec::new());
    let is_in_link = |letter: char| letter.is_ascii_alphanumeric() || "-_.=&,%\n".contains(letter);
    let mut pieces = text.split('#');
    let mut between = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let run = piece
            .split(|letter| !is_in_link(letter))
            .next()
            .unwrap_or_default();
        let run = run.split("\n\n").next().unwrap_or_default();
        // A number sign may also stand before a student's number.
        let joined = run.replace('\n', "");
        if !joined.starts_with("v1.") && !joined.contains('=') {
            between += piece;
            continue;
        }
        // The address that this link ends is no trace of another.
        found.extend(traces_in(without_last_address(&between.replace('\n', ""))));
        let length = link_length(run);
        found.push(Ok(as_link(&run[..length])));
        between = piece[length..].to_owned();
    }
    found.extend(traces_in(&between));
    found
}

/// Without the address that runs on to its end. A link scanner's holds the page's own, after `url=`.
fn without_last_address(text: &str) -> &str {
    let is_outer = |before: &&str| {
        !before
            .trim_end_matches(char::is_alphabetic)
            .ends_with("url=")
    };
    let runs_on = |before: &&str| {
        ![" ", "&hand=", "&reserved="]
            .iter()
            .any(|end| text[before.len()..].contains(end))
    };
    let mut starts = text.rmatch_indices("://").map(|(start, _)| &text[..start]);
    starts.find(is_outer).filter(runs_on).unwrap_or(text)
}

fn traces_in(text: &str) -> Vec<Result<String, String>> {
    let words = text.replace("://", " ").replace('\n', "");
    let trace = |word: &str| {
        TRACES
            .iter()
            .any(|trace| word.contains(trace))
            .then(|| Err(word.chars().take(60).collect()))
    };
    words.split_whitespace().filter_map(trace).collect()
}

/// Without quoting marks and escapes. Line breaks stay, since only some lie within a link.
fn restored(text: &str) -> String {
    let lines = text
        .lines()
        .map(|line| line.trim_start_matches(['>', ' ', '\t']).trim_end());
    let mut text = lines.collect::<Vec<_>>().join("\n");
    // Packed text may itself start with "3D", so only a plain value shows that this is quoted-printable.
    if text.replace("=\n", "").contains("view=3D") {
        text = text.replace("=\n", "").replace("=3D", "=");
    }
    for _ in 0..MOST_LAYERS {
        text = unescaped(&text);
    }
    text
}

fn unescaped(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(start) = text.find(['&', '%']) {
        plain += &text[..start];
        let rest = &text[start..];
        let found = ESCAPES
            .iter()
            .find_map(|(escape, sign)| Some((*sign, after(rest, escape)?)));
        let (sign, after) = found.unwrap_or(rest.split_at(1));
        plain += sign;
        text = after;
    }
    plain + text
}

/// What follows `escape` at the start of `text`, though a line may break within it.
fn after<'a>(text: &'a str, escape: &str) -> Option<&'a str> {
    escape.chars().try_fold(text, |rest, wanted| {
        let rest = rest.strip_prefix('\n').unwrap_or(rest);
        rest.strip_prefix(|letter: char| letter.eq_ignore_ascii_case(&wanted))
    })
}

/// How much of `run`, in whole lines, is the link. Packed text can be read only when it is whole, and
/// the plan comes last.
fn link_length(run: &str) -> usize {
    let has_plan = |text: &str| text.replace('\n', "").contains("&hand=");
    let (is_hand_in, ends) = (has_plan(run), run.match_indices('\n').map(|(end, _)| end));
    let ends: Vec<usize> = ends.collect();
    let first = ends.partition_point(|&end| is_hand_in && !has_plan(&run[..end]));
    let is_whole = |&end: &usize| {
        let link = as_link(&run[..end]);
        match packed_value(&link, "hand") {
            Some(packed) => unpack(packed).is_ok(),
            None => Scenario::from_link(&link).is_ok(),
        }
    };
    ends[first..]
        .iter()
        .copied()
        .take(MOST_ENDS)
        .find(is_whole)
        .unwrap_or(run.len())
}

/// A link may stand before a full stop, or before a comma and a spreadsheet's next cell.
fn as_link(lines: &str) -> String {
    let joined = lines.replace('\n', "");
    let is_own = |pair: &&str| {
        pair.split_once('=')
            .is_none_or(|(key, _)| !SCANNER_KEYS.contains(&key))
    };
    let mut pairs: Vec<&str> = joined.split('&').filter(is_own).collect();
    if let Some(last) = pairs.last_mut() {
        *last = last
            .split(',')
            .next()
            .unwrap_or_default()
            .trim_end_matches('.');
    }
    format!("#{}", pairs.join("&"))
}
