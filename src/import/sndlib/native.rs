//! SNDlib's native text: bracketed sections with one entry to a line.

use super::Instance;
use crate::error::{Error, Place, quote};
use crate::import::notes::Notes;
use crate::import::parts::Part;
use crate::import::text::clean;
use crate::scenario::limit;

pub(in crate::import) fn is_native(text: &str) -> bool {
    let first = text
        .lines()
        .take(1000)
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'));
    let start = first
        .unwrap_or_default()
        .split_whitespace()
        .flat_map(str::chars)
        .take(7)
        .collect::<String>();
    ["?sndlib", "nodes(", "meta("].contains(&start.to_lowercase().as_str())
}

pub(in crate::import) fn read(text: &str, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    if text.split(['(', ')', '\n']).count() > limit::VALUES {
        return Err(Error::over_limit(
            Place::File,
            limit::VALUES,
            "lines and brackets",
        ));
    }
    let mut instance = Instance::new();
    let (mut section, mut depth) = (String::new(), 0);
    for (index, line) in text.lines().enumerate() {
        let (content, comment) = line.split_once('#').unwrap_or((line, ""));
        if let Some(name) = comment
            .trim()
            .strip_prefix("network ")
            .filter(|_| index < 3)
        {
            instance.graph.base.name = clean(name);
        }
        if content.trim().is_empty() || content.trim_start().starts_with('?') {
            continue;
        }
        let place = format!("line {}", index + 1);
        let spaced = content
            .replace('(', " ( ")
            .replace(')', " ) ")
            .replace('=', " = ");
        let words: Vec<&str> = spaced.split_whitespace().take(12).collect();
        match (depth, &words[..]) {
            (0, [name, "("] | [name, "(", ")"]) => section = name.to_uppercase(),
            (0, _) => {
                let message = format!(
                    "found {}; start a section on a line of its own, as in NODES (",
                    quote(content)
                );
                return Err(Error::new(place, message));
            }
            (1, [")"]) => {}
            (1, _) => read_entry(&mut instance, &section, &words, place)?,
            _ => {}
        }
        depth = (depth + content.matches('(').count()).saturating_sub(content.matches(')').count());
    }
    if depth > 0 {
        return Err(Error::new(
            Place::File,
            format!(
                "{} is never closed; it may be cut off, or lack a )",
                quote(&section)
            ),
        ));
    }
    Ok(instance.into_parts(notes))
}

fn read_entry(
    instance: &mut Instance,
    section: &str,
    words: &[&str],
    place: String,
) -> Result<(), Error> {
    let misshapen = |form: &str| {
        Err(Error::new(
            &place,
            format!("this is no entry of {section}; write it as {form}"),
        ))
    };
    match (section, words) {
        ("META", [key, "=", unit, ..]) if key.eq_ignore_ascii_case("unit") => {
            instance.unit = Some(clean(unit))
        }
        ("NODES", [id] | [id, "(", ")"]) => instance.add_node(&place, clean(id), None)?,
        ("NODES", [id, "(", x, y, ")"]) => instance.add_node(&place, clean(id), Some([x, y]))?,
        ("NODES", _) => return misshapen("name ( longitude latitude )"),
        ("LINKS", [_, "(", from, to, ")", ..]) => {
            instance.add_link(place, [clean(from), clean(to)])?
        }
        ("LINKS", _) => return misshapen("name ( source target ) 0 0 0 0 ( )"),
        ("DEMANDS", [name, "(", from, to, ")", _routing_unit, value, hops @ ..])
            if hops.len() <= 1 =>
        {
            instance.has_paths |= hops
                .iter()
                .any(|hops| !hops.eq_ignore_ascii_case("UNLIMITED"));
            instance.add_demand(place, clean(name), [clean(from), clean(to)], value)?;
        }
        ("DEMANDS", _) => return misshapen("name ( source target ) 1 value UNLIMITED"),
        ("ADMISSIBLE_PATHS", _) => instance.has_paths = true,
        ("META", _) => {}
        _ => {
            return Err(Error::new(
                place,
                format!(
                    "SNDlib networks have no section {}; remove it",
                    quote(section)
                ),
            ));
        }
    }
    Ok(())
}
