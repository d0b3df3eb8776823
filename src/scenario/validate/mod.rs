//! Checks a scenario, so that nothing downstream meets a value it cannot handle.

mod constraints;
mod transceivers;

use std::collections::{HashMap, HashSet};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::ranges::{self, MOST_SPAN_LOSS_DB, Range};
use super::{Demand, Link, LinkFiber, Roadm, Scenario, Span, Spans, limit};
use crate::error::{Error, Place, quote, short, suggest};
use crate::json::VERSION;

/// The first `most` errors.
pub(super) fn errors(scenario: &Scenario, most: usize) -> Vec<Error> {
    let mut checker = Checker {
        scenario,
        nodes: HashSet::new(),
        format_names: scenario.format_names(),
        hops: HashSet::new(),
        errors: Vec::new(),
        most,
    };
    checker.sizes();
    if checker.errors.is_empty() {
        checker.settings();
        checker.reserved();
        checker.lightpath_count();
        checker.exercise();
        checker.formats();
        checker.transceivers();
        checker.nodes();
        for (index, link) in scenario.links.iter().enumerate() {
            checker.link(&Place::item("links", index), link);
        }
        for (index, demand) in scenario.demands.iter().enumerate() {
            checker.demand(&Place::item("demands", index), demand);
        }
    }
    checker.errors
}

/// Refuses a file whose lists are too long, before any of their items is built.
pub(super) fn check_lists(text: &str) -> Result<(), Error> {
    // Ignored items take no memory.
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Lists {
        nodes: Vec<IgnoredAny>,
        links: Vec<IgnoredAny>,
        demands: Vec<IgnoredAny>,
        formats: Vec<IgnoredAny>,
    }
    // Reading the file in earnest gives a better message for any other fault.
    let Lists {
        nodes,
        links,
        demands,
        formats,
    } = serde_json::from_str(text).unwrap_or_default();
    check_counts([nodes, links, demands, formats].map(|list| list.len()))
}

fn check_counts(counts: [usize; 4]) -> Result<(), Error> {
    let limits = [
        ("nodes", limit::NODES),
        ("links", limit::LINKS),
        ("demands", limit::DEMANDS),
        ("formats", limit::FORMATS),
    ];
    match limits
        .into_iter()
        .zip(counts)
        .find(|((_, most), count)| count > most)
    {
        Some(((key, most), count)) => Err(Error::new(
            key,
            format!("there are {count}, over the limit of {most}; remove some"),
        )),
        None => Ok(()),
    }
}

struct Checker<'a> {
    scenario: &'a Scenario,
    nodes: HashSet<&'a str>,
    format_names: Vec<&'a str>,
    hops: HashSet<(&'a str, &'a str)>,
    errors: Vec<Error>,
    most: usize,
}

impl<'a> Checker<'a> {
    fn report(&mut self, error: impl FnOnce() -> Error) {
        if self.errors.len() < self.most {
            self.errors.push(error());
        }
    }

    fn refuse(&mut self, place: impl Into<Place>, key: &str, message: String) {
        self.report(|| Error::new(place.into().key(key), message));
    }

    fn number(&mut self, place: impl Into<Place>, key: &str, value: impl Into<Option<f64>>) {
        self.within(
            place,
            key,
            value,
            ranges::of(key).expect("each key that is checked has a range"),
        );
    }

    fn within(
        &mut self,
        place: impl Into<Place>,
        key: &str,
        value: impl Into<Option<f64>>,
        Range(low, high, unit): Range,
    ) {
        if let Some(value) = value.into().filter(|value| !(low..=high).contains(value)) {
            self.report(|| Error::out_of_range(place.into().key(key), value, low, high, unit));
        }
    }

    fn exercise(&mut self) {
        let Some(exercise) = &self.scenario.exercise else {
            return;
        };
        self.number("exercise", "target_ghz", exercise.target_ghz);
        self.number("exercise", "target_gbps", exercise.target_gbps);
        let transceivers = exercise.target_transceivers.map(|count| count as f64);
        self.number("exercise", "target_transceivers", transceivers);
        if exercise.text.chars().nth(limit::TEXT_CHARS).is_some() {
            let found = format!("over {} characters long", limit::TEXT_CHARS);
            self.report(|| Error::bad_value("exercise.text", &found, "shorten it"));
        }
    }

    fn sizes(&mut self) {
        let scenario = self.scenario;
        if scenario.version != VERSION {
            let (found, remedy) = (scenario.version.to_string(), format!("enter {VERSION}"));
            self.report(|| Error::bad_value("version", &found, &remedy));
        }
        let listed = |link: &Link| {
            if let Some(Spans::List(spans)) = &link.spans {
                spans.len()
            } else {
                0
            }
        };
        let counts = [
            scenario.nodes.len(),
            scenario.links.len(),
            scenario.demands.len(),
            scenario.formats.len(),
        ];
        if let Err(error) = check_counts(counts) {
            self.report(|| error);
        } else if scenario.links.iter().map(listed).sum::<usize>() > limit::LISTED_SPANS {
            self.report(|| {
                Error::over_limit("links", limit::LISTED_SPANS, "spans listed one by one")
            });
        }
    }

    fn settings(&mut self) {
        let Scenario {
            fiber,
            model,
            limits,
            weights,
            grid,
            ..
        } = self.scenario;
        let whole_fiber = LinkFiber {
            attenuation_db_km: Some(fiber.attenuation_db_km),
            gamma_per_w_km: Some(fiber.gamma_per_w_km),
            beta2_ps2_km: Some(fiber.beta2_ps2_km),
            span_km: Some(fiber.span_km),
            n_sp: Some(fiber.n_sp),
            max_output_dbm: fiber.max_output_dbm,
        };
        self.fiber(&"fiber".into(), &whole_fiber);
        self.roadm(&"roadm".into(), self.scenario.roadm);
        self.number("model", "frequency_thz", model.frequency_thz);
        self.number("model", "transceiver_snr_db", model.transceiver_snr_db);
        self.number("model", "tx_osnr_db", model.tx_osnr_db);
        self.number("model", "add_drop_osnr_db", model.add_drop_osnr_db);
        self.number("limits", "guard_ghz", limits.guard_ghz);
        self.number("limits", "margin_db", limits.margin_db);
        self.number("limits", "max_psd_uw_ghz", limits.max_psd_uw_ghz);
        self.number("limits", "band_ghz", limits.band_ghz);
        self.number("limits", "max_carriers", limits.max_carriers as f64);
        self.number("limits", "candidate_routes", limits.candidate_routes as f64);
        self.number("weights", "spectrum", weights.spectrum);
        self.number("weights", "power", weights.power);
        self.number("weights", "worst_margin", weights.worst_margin);
        self.number("weights", "total_margin", weights.total_margin);
        self.number("weights", "transceiver_cost", weights.transceiver_cost);
        if [
            weights.spectrum,
            weights.power,
            weights.worst_margin,
            weights.total_margin,
        ] == [0.0; 4]
        {
            let message = "all four are 0, so every plan is as good as any other; set one above 0";
            self.report(|| Error::new("weights", message).in_key("spectrum"));
        }
        if grid.slot_ghz != 0.0 {
            self.within(
                "grid",
                "slot_ghz",
                grid.slot_ghz,
                Range(0.1, 1e3, " GHz, or 0 for gridless"),
            );
        }
        self.number("grid", "fixed_spacing_ghz", grid.fixed_spacing_ghz);
        self.number("grid", "start_thz", grid.start_thz);
        if grid.slot_ghz == 12.5 && grid.itu_start().is_none() {
            let message = format!(
                "{} is off the ITU grid; enter 193.1 plus a multiple of 0.00625",
                grid.start_thz
            );
            self.refuse("grid", "start_thz", message);
        }
    }

    fn fiber(&mut self, place: &Place, fiber: &LinkFiber) {
        self.number(place, "attenuation_db_km", fiber.attenuation_db_km);
        self.number(place, "gamma_per_w_km", fiber.gamma_per_w_km);
        self.dispersion(place, fiber.beta2_ps2_km);
        self.number(place, "span_km", fiber.span_km);
        self.number(place, "n_sp", fiber.n_sp);
        self.number(place, "max_output_dbm", fiber.max_output_dbm);
    }

    fn roadm(&mut self, place: &Place, roadm: Option<Roadm>) {
        self.number(place, "loss_db", roadm.map(|roadm| roadm.loss_db));
        self.number(
            place,
            "booster_noise_figure_db",
            roadm.map(|roadm| roadm.booster_noise_figure_db),
        );
    }

    fn dispersion(&mut self, place: &Place, beta2_ps2_km: Option<f64>) {
        if let Some(beta2) = beta2_ps2_km.filter(|beta2| !(0.1..=1e3).contains(&beta2.abs())) {
            let remedy = "the GN model needs dispersion, so enter a size from 0.1 to 1000 ps²/km, such as -21.3";
            let place = place.clone().key("beta2_ps2_km");
            self.report(|| Error::bad_value(place, &short(beta2), remedy));
        }
    }

    fn names(&mut self, list: &'static str, names: impl Iterator<Item = &'a str>) {
        let mut seen = HashMap::new();
        for (index, name) in names.enumerate() {
            let place = Place::item(list, index);
            self.name_length(&place, name);
            if name.trim().is_empty() {
                self.report(|| Error::bad_value(place.key("name"), "empty", "enter a name"));
            } else if let Some(first) = seen.insert(name, index) {
                let message = format!(
                    "{list}[{first}] is also named {}; rename one of them",
                    quote(name)
                );
                self.report(|| Error::new(place, message).in_key("name"));
            }
        }
    }

    fn name_length(&mut self, place: &Place, name: &str) {
        if name.chars().nth(limit::NAME_CHARS).is_some() {
            let found = format!("over {} characters long", limit::NAME_CHARS);
            self.report(|| Error::bad_value(place.clone().key("name"), &found, "shorten it"));
        }
    }

    fn formats(&mut self) {
        let formats = &self.scenario.formats;
        if formats.is_empty() {
            self.report(|| {
                Error::new(
                    "formats",
                    "the list is empty; add a format, or leave the key out for the standard six",
                )
            });
        }
        self.names("formats", formats.iter().map(|format| format.name.as_str()));
        for (index, format) in formats.iter().enumerate() {
            let place = Place::item("formats", index);
            self.number(&place, "efficiency", format.efficiency);
            self.number(&place, "snr_threshold", format.snr_threshold);
        }
    }

    fn nodes(&mut self) {
        let nodes = &self.scenario.nodes;
        self.names("nodes", nodes.iter().map(|node| node.name.as_str()));
        for (index, node) in nodes.iter().enumerate() {
            let place = Place::item("nodes", index);
            self.nodes.insert(&node.name);
            self.number(&place, "x", node.x);
            self.number(&place, "y", node.y);
            self.number(&place, "latitude", node.latitude);
            self.number(&place, "longitude", node.longitude);
            self.number(&place, "add_drop_osnr_db", node.add_drop_osnr_db);
        }
    }

    fn node_exists(&mut self, place: &Place, key: &str, name: &str) -> bool {
        let exists = self.nodes.contains(name);
        if !exists {
            let known = self.scenario.nodes.iter().map(|node| node.name.as_str());
            self.report(|| {
                Error::new(
                    place,
                    format!("no node named {}; {}", quote(name), suggest(name, known)),
                )
                .in_key(key)
            });
        }
        exists
    }

    fn ends(&mut self, place: &Place, from: &str, to: &str) {
        if self.node_exists(place, "from", from) & self.node_exists(place, "to", to) && from == to {
            let message = format!(
                "starts and ends at {}; choose two different nodes",
                quote(from)
            );
            self.report(|| Error::new(place, message).in_key("to"));
        }
    }

    fn link(&mut self, place: &Place, link: &'a Link) {
        self.ends(place, &link.from, &link.to);
        self.hops.insert((&link.from, &link.to));
        if !link.one_way {
            self.hops.insert((&link.to, &link.from));
        }
        self.fiber(&place.clone().key("fiber"), &link.fiber);
        self.roadm(&place.clone().key("roadm"), link.roadm);
        self.number(place, "length_km", link.length_km);

        let (base, most) = (&self.scenario.fiber, limit::SPANS);
        let (count, total_km) = (link.span_count(base), link.total_km(base));
        match &link.spans {
            None if link.length_km.is_none() => {
                self.report(|| {
                    Error::new(place, r#"has no length; add "spans" or "length_km""#)
                        .in_key("length_km")
                });
            }
            None if count > most => {
                self.refuse(
                    place,
                    "length_km",
                    format!("makes over {most} spans; shorten it or raise span_km"),
                );
            }
            Some(_) if count == 0 || count > most => {
                self.refuse(
                    place,
                    "spans",
                    format!("there are {count}; enter from 1 to {most} spans"),
                );
            }
            Some(Spans::List(spans)) => {
                for (index, span) in spans.iter().enumerate() {
                    self.span(&place.clone().key(&format!("spans[{index}]")), link, span);
                }
                if link
                    .length_km
                    .is_some_and(|length_km| (length_km - total_km).abs() > 1e-3 * total_km)
                {
                    self.refuse(
                        place,
                        "length_km",
                        format!("differs from the spans' {total_km} km; remove it"),
                    );
                }
            }
            _ => self.span_loss(place, link, &Span::new(total_km / count as f64)),
        }
    }

    fn span(&mut self, place: &Place, link: &Link, span: &Span) {
        self.within(place, "length_km", span.length_km, Range(1e-3, 1e3, " km"));
        self.number(place, "attenuation_db_km", span.attenuation_db_km);
        self.number(place, "loss_db", span.loss_db);
        self.number(place, "input_loss_db", span.input_loss_db);
        self.number(place, "output_loss_db", span.output_loss_db);
        self.number(place, "noise_figure_db", span.noise_figure_db);
        self.number(place, "power_offset_db", span.power_offset_db);
        self.number(place, "max_output_dbm", span.max_output_dbm);
        self.number(place, "gamma_per_w_km", span.gamma_per_w_km);
        self.dispersion(place, span.beta2_ps2_km);
        if span.loss_db.is_some() && span.attenuation_db_km.is_some() {
            self.refuse(
                place,
                "loss_db",
                "attenuation_db_km gives the same loss; keep one of them".to_owned(),
            );
        }
        self.span_loss(place, link, span);
    }

    fn span_loss(&mut self, place: &Place, link: &Link, span: &Span) {
        let loss_db = span.gain_db(&link.fiber.over(&self.scenario.fiber));
        // After another error, a huge loss is more likely its echo than news.
        if loss_db > MOST_SPAN_LOSS_DB && self.errors.is_empty() {
            let remedy = "use more spans or a lower attenuation";
            let message = format!(
                "a span loses {loss_db:.0} dB, over the limit of {MOST_SPAN_LOSS_DB}; {remedy}"
            );
            self.report(|| Error::new(place, message).in_key("length_km"));
        }
    }

    fn demand(&mut self, place: &Place, demand: &Demand) {
        self.ends(place, &demand.from, &demand.to);
        self.name_length(place, &demand.name);
        self.number(place, "gbps", demand.gbps);
        self.number(place, "slot", demand.slot.map(|slot| slot as f64));
        let formats = self.format_names.clone().into_iter();
        if let Some(name) = demand
            .format
            .as_deref()
            .filter(|name| formats.clone().all(|known| known != *name))
        {
            let message = || {
                format!(
                    "no format named {}; {}",
                    quote(name),
                    suggest(name, formats)
                )
            };
            self.report(|| Error::new(place, message()).in_key("format"));
        }
        if let Some(route) = &demand.route {
            self.route(
                place,
                "route",
                demand,
                &route.iter().map(String::as_str).collect::<Vec<_>>(),
            );
        }
        if let Some(links) = &demand.links {
            self.route_by_links(place, demand, links);
        }
        self.lit(place, demand);
    }

    fn route(&mut self, place: &Place, key: &str, demand: &Demand, route: &[&str]) {
        if !route.iter().all(|name| self.node_exists(place, key, name)) {
            return;
        }
        let mut seen = HashSet::new();
        let message = if route.first() != Some(&&*demand.from) || route.last() != Some(&&*demand.to)
        {
            format!(
                "must run from {} to {}; list both ends too",
                quote(&demand.from),
                quote(&demand.to)
            )
        } else if let Some(name) = route.iter().find(|name| !seen.insert(**name)) {
            format!("passes {} twice; remove the loop", quote(name))
        } else if let Some(hop) = route
            .windows(2)
            .find(|hop| !self.hops.contains(&(hop[0], hop[1])))
        {
            format!(
                "no link leads from {} to {}; add one or change the route",
                quote(hop[0]),
                quote(hop[1])
            )
        } else {
            return;
        };
        self.refuse(place, key, message);
    }

    fn route_by_links(&mut self, place: &Place, demand: &Demand, links: &[usize]) {
        let mut route = vec![demand.from.as_str()];
        for &index in links {
            let here = route[route.len() - 1];
            match self.scenario.links.get(index) {
                Some(link) if link.from == here => route.push(&link.to),
                Some(link) if link.to == here && !link.one_way => route.push(&link.from),
                _ => {
                    let message = format!(
                        "no links[{index}] leaves {}; list the links in order, counted from 0",
                        quote(here)
                    );
                    return self.refuse(place, "links", message);
                }
            }
        }
        match &demand.route {
            Some(pinned) if *pinned != route => {
                self.refuse(
                    place,
                    "links",
                    r#"passes other nodes than "route"; keep one of them"#.to_owned(),
                );
            }
            _ => self.route(place, "links", demand, &route),
        }
    }
}
