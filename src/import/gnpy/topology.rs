//! GNPy's topology JSON: elements, and the connections that chain them.

use std::collections::HashMap;

use super::frequency::Curve;
use super::glass::Glass;
use super::roadm::{self, Roadm};
use super::{ATTENUATION_DB_KM, Amplifier, Device, FUSED_LOSS_DB, Fiber, Line, Plant, keys};
use crate::error::{Error, quote, suggest};
use crate::import::notes::Notes;
use crate::import::number::Measure;
use crate::import::parts::Site;
use crate::import::text::squash;
use crate::import::tree::{Tree, unprefixed};

const TYPES: [&str; 7] = [
    "Roadm",
    "Transceiver",
    "Fiber",
    "RamanFiber",
    "Edfa",
    "Multiband_amplifier",
    "Fused",
];
const FILE_KEYS: &str = "elements connections network_name";
const ELEMENT_KEYS: &str =
    "uid type type_variety variety_list params operational metadata amplifiers";
const FIBER_KEYS: &str = "length length_units loss_coef loss_coef_per_frequency total_loss con_in \
    con_out att_in lumped_losses dispersion dispersion_per_frequency dispersion_slope \
    effective_area gamma ref_wavelength ref_frequency";
const OPERATIONAL_KEYS: &str = "gain_target delta_p in_voa out_voa raman_pumps";

struct Element<'a> {
    uid: String,
    kind: &'static str,
    tree: &'a Tree,
    next: Vec<usize>,
}

/// The devices from one ROADM or transceiver to the next.
struct Chain {
    ends: [usize; 2],
    devices: Vec<usize>,
}

pub(super) fn read(file: &Tree, notes: &mut Notes) -> Result<Plant, Error> {
    keys::note_unused(file, FILE_KEYS, "topology", notes);
    let elements = elements(file, notes)?;
    let (lines, add_drop): (Vec<Chain>, Vec<Chain>) =
        chains(&elements, notes)?.into_iter().partition(|chain| {
            let [from, to] = chain.ends.map(|end| elements[end].kind);
            from == to
                || chain
                    .devices
                    .iter()
                    .any(|&device| elements[device].is_fiber())
        });
    let mut plant = Plant::default();
    plant.graph.base.name = file.text("network_name").unwrap_or_default();
    let in_line = elements.iter().filter(|element| !element.is_end());
    let city = |element: &Element| element.tree.get("metadata").get("location").text("city");
    plant.graph.amplifier_sites = in_line.filter_map(city).collect();
    let site_of = add_sites(&mut plant, &elements, &add_drop)?;
    for Chain { ends, devices } in lines {
        let first_fiber = devices.iter().find(|&&device| elements[device].is_fiber());
        let place = elements[*first_fiber.unwrap_or(&ends[0])].place();
        let first_uid = elements[*devices.first().unwrap_or(&ends[1])].uid.clone();
        let devices = devices
            .iter()
            .map(|&device| elements[device].device(notes))
            .collect::<Result<_, _>>()?;
        let line = Line {
            devices,
            first_uid,
            is_direct: ends.map(|end| elements[end].kind == "Transceiver"),
        };
        plant.add_line(place, ends.map(|end| site_of[&end]), line)?;
    }
    Ok(plant)
}

fn elements<'a>(file: &'a Tree, notes: &mut Notes) -> Result<Vec<Element<'a>>, Error> {
    let (mut elements, mut by_uid) = (Vec::new(), HashMap::new());
    let roadm_keys = [roadm::USED_KEYS, roadm::USED_DEGREE_KEYS].join(" ");
    for (index, tree) in file.get("elements").items().iter().enumerate() {
        let place = format!("elements[{index}]");
        let (uid, written) = (
            tree.needed_text("uid", &place)?,
            tree.needed_text("type", &place)?,
        );
        let kind = TYPES
            .into_iter()
            .find(|kind| kind.eq_ignore_ascii_case(unprefixed(&written)))
            .ok_or_else(|| {
                Error::new(
                    &place,
                    format!(
                        "unknown type {}; {}",
                        quote(&written),
                        suggest(&written, TYPES)
                    ),
                )
            })?;
        if let Some(first) = by_uid.insert(uid.clone(), index) {
            return Err(Error::new(
                place,
                format!(
                    "elements[{first}] is also {}; rename one of them",
                    quote(&uid)
                ),
            ));
        }
        let params = match kind {
            "Roadm" => &roadm_keys,
            "Fiber" | "RamanFiber" => FIBER_KEYS,
            "Fused" => "loss",
            _ => "",
        };
        keys::note_unused(tree, ELEMENT_KEYS, "topology", notes);
        keys::note_unused(tree.get("params"), params, "topology", notes);
        keys::note_unused(tree.get("operational"), OPERATIONAL_KEYS, "topology", notes);
        elements.push(Element {
            uid,
            kind,
            tree,
            next: Vec::new(),
        });
    }
    for (index, connection) in file.get("connections").items().iter().enumerate() {
        let place = format!("connections[{index}]");
        let end = |key| {
            let uid = connection.needed_text(key, &place)?;
            by_uid.get(&uid).copied().ok_or_else(|| {
                let remedy = suggest(&uid, elements.iter().map(|element| element.uid.as_str()));
                Error::new(
                    &place,
                    format!("no element has the uid {}; {remedy}", quote(&uid)),
                )
            })
        };
        let (from, to) = (end("from_node")?, end("to_node")?);
        elements[from].next.push(to);
    }
    for element in &mut elements {
        element.next.sort_unstable();
        element.next.dedup();
    }
    Ok(elements)
}

fn chains(elements: &[Element], notes: &mut Notes) -> Result<Vec<Chain>, Error> {
    let (mut chains, mut passed) = (Vec::new(), vec![false; elements.len()]);
    let starts = elements
        .iter()
        .enumerate()
        .filter(|(_, element)| element.is_end());
    for (start, first) in
        starts.flat_map(|(start, element)| element.next.iter().map(move |&next| (start, next)))
    {
        let (mut devices, mut here) = (Vec::new(), Some(first));
        while let Some(index) = here.filter(|&index| !elements[index].is_end()) {
            let element = &elements[index];
            if std::mem::replace(&mut passed[index], true) || element.next.len() > 1 {
                let message = "it has several inputs or outputs, which only a Roadm may; mend its connections";
                return Err(Error::new(element.place(), message));
            }
            devices.push(index);
            here = element.next.first().copied();
        }
        match here {
            Some(end) => chains.push(Chain {
                ends: [start, end],
                devices,
            }),
            None => notes
                .ignored("lines that reach no site, from")
                .about(quote(&elements[first].uid)),
        }
    }
    for (element, _) in elements
        .iter()
        .zip(passed)
        .filter(|(element, passed)| !passed && !element.is_end())
    {
        notes
            .ignored("elements that no site leads to")
            .about(quote(&element.uid));
    }
    Ok(chains)
}

/// Makes a site of each ROADM with its transceivers, and of each transceiver without a ROADM.
fn add_sites(
    plant: &mut Plant,
    elements: &[Element],
    add_drop: &[Chain],
) -> Result<HashMap<usize, usize>, Error> {
    let mut roadm_of = HashMap::new();
    for Chain {
        ends: [from, to], ..
    } in add_drop
    {
        let (roadm, transceiver) = if elements[*from].kind == "Roadm" {
            (*from, *to)
        } else {
            (*to, *from)
        };
        if roadm_of
            .insert(transceiver, roadm)
            .is_some_and(|other| other != roadm)
        {
            return Err(Error::new(
                elements[transceiver].place(),
                "it is connected to two ROADMs; keep one",
            ));
        }
    }
    let mut site_of = HashMap::new();
    for (index, element) in elements.iter().enumerate() {
        if element.is_end() && !roadm_of.contains_key(&index) {
            site_of.insert(
                index,
                plant.graph.add_site(&element.place(), element.site()?)?,
            );
            plant.roadms.push(element.roadm()?);
        }
    }
    for (index, element) in elements.iter().enumerate() {
        if let Some(site) = roadm_of.get(&index).map(|roadm| site_of[roadm]) {
            site_of.insert(index, site);
            plant.graph.sites[site].aliases.push(element.uid.clone());
        }
    }
    Ok(site_of)
}

impl Element<'_> {
    fn is_end(&self) -> bool {
        matches!(self.kind, "Roadm" | "Transceiver")
    }

    fn is_fiber(&self) -> bool {
        matches!(self.kind, "Fiber" | "RamanFiber")
    }

    fn place(&self) -> String {
        format!("element {}", quote(&self.uid))
    }

    fn site(&self) -> Result<Site, Error> {
        let location = self.tree.get("metadata").get("location");
        let (x, y) = (
            location.number("longitude", &self.place())?,
            location.number("latitude", &self.place())?,
        );
        let is_habit = |word: &str| {
            ["roadm", "trx"]
                .iter()
                .any(|habit| habit.eq_ignore_ascii_case(word))
        };
        let name = self
            .uid
            .split_once([' ', '_'])
            .filter(|(word, name)| is_habit(word) && !name.trim().is_empty());
        Ok(Site {
            id: self.uid.clone(),
            label: name.map(|(_, name)| name.trim().to_owned()),
            aliases: location.text("city").into_iter().collect(),
            position: x.zip(y).map(<[f64; 2]>::from),
            ..Site::default()
        })
    }

    fn roadm(&self) -> Result<Option<Roadm>, Error> {
        if self.kind != "Roadm" {
            return Ok(None);
        }
        Ok(Some(Roadm {
            variety: self.tree.text("type_variety"),
            ..Roadm::read(self.tree.get("params"), &self.place())?
        }))
    }

    fn device(&self, notes: &mut Notes) -> Result<Device, Error> {
        let place = self.place();
        if self.kind == "RamanFiber" {
            notes
                .ignored("the Raman pumps, with their gain and noise, of")
                .about(quote(&self.uid));
        }
        Ok(match self.kind {
            "Fused" => Device::Fused {
                loss_db: keys::decibels(self.tree.get("params"), "loss", &place)?
                    .unwrap_or(FUSED_LOSS_DB),
            },
            _ if self.is_fiber() => Device::Fiber(self.fiber(&place, notes)?.into()),
            "Edfa" => Device::Amplifier(amplifier(self.tree, &place)?),
            _ => {
                let parts = self.tree.get("amplifiers").items().iter();
                let parts = parts.map(|part| amplifier(part, &place));
                Device::Amplifier(Amplifier {
                    bands: Some(parts.collect::<Result<_, _>>()?),
                    ..amplifier(self.tree, &place)?
                })
            }
        })
    }

    fn fiber(&self, place: &str, notes: &mut Notes) -> Result<Fiber, Error> {
        let params = self.tree.get("params");
        let unit = params.needed_text("length_units", place)?;
        let km_per_unit = Measure::Length.of(&squash(&unit));
        let unknown_unit = || {
            Error::new(
                place,
                format!(r#""length_units" is {}; enter "km" or "m""#, quote(&unit)),
            )
        };
        let length_km =
            params.needed_number("length", place)? * km_per_unit.ok_or_else(unknown_unit)?;
        let from_total = Curve::read(params, "total_loss", place)?
            .filter(|_| length_km > 0.0)
            .map(|loss_db| loss_db.divided_by(length_km));
        let attenuation = Curve::read(params, "loss_coef", place)?.or(from_total);
        if attenuation.is_none() {
            let message = format!("fibres without a loss_coef lose {ATTENUATION_DB_KM} dB/km");
            notes.assumed(None, message).about(quote(&self.uid));
        }
        let decibels = |key| keys::decibels(params, key, place);
        let lump = |lump: &Tree| {
            Ok((
                lump.needed_number("position", place)?,
                lump.needed_number("loss", place)?,
            ))
        };
        Ok(Fiber {
            variety: self.tree.text("type_variety"),
            length_km,
            attenuation_db_km: attenuation
                .as_ref()
                .map_or(ATTENUATION_DB_KM, |it| it.at(0.0)),
            attenuation_curve: attenuation.filter(Curve::varies),
            attenuator_db: decibels("att_in")?.unwrap_or(0.0),
            connectors_db: [decibels("con_in")?, decibels("con_out")?],
            lumps: params
                .get("lumped_losses")
                .items()
                .iter()
                .map(lump)
                .collect::<Result<_, Error>>()?,
            glass: Glass::read(params, place)?,
        })
    }
}

fn amplifier(tree: &Tree, place: &str) -> Result<Amplifier, Error> {
    let decibels = |key| keys::decibels(tree.get("operational"), key, place);
    Ok(Amplifier {
        variety: tree.text("type_variety").filter(|name| name != "default"),
        shortlist: keys::names(tree.get("variety_list")).collect(),
        gain_db: decibels("gain_target")?,
        offset_db: decibels("delta_p")?,
        attenuator_db: decibels("in_voa")?.unwrap_or(0.0),
        output_attenuator_db: decibels("out_voa")?,
        bands: None,
    })
}
