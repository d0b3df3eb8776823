//! One fibre's spectrum under one or more plans, as in the paper's Figs. 3, 4 and 7.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::axes::{AXIS_HEIGHT, AXIS_WIDTH};
use super::fibers::{self, FiberId};
use super::frame::{Frame, padded};
use super::lane::{Lane, Marks, Reference, is_long};
use super::legend::{Entry, Key, blocks_in, legend, steady_height};
use super::scene::{Font, Scene, TEXT_PX, Target, fit_text, text_width};
use super::sheet::{Rect, Sheet};
use super::theme::Theme;
use crate::math::max;
use crate::plan::Channel;
use crate::sort::Sort;
use crate::{Method, Scenario};

const TITLE_HEIGHT: f64 = 30.0;
/// A bold title is as wide as plain text of this size.
const BOLD_TITLE_PX: f64 = 17.0;
const LANE_GAP: f64 = 8.0;
/// Of a lane's height. The SNR marks have the rest to themselves, so that blocks never hide them.
const PSD_SHARE: f64 = 0.6;

/// Lanes above one another, on one frequency axis.
#[derive(Clone, Debug)]
pub struct Spectrum<'a> {
    pub lanes: Vec<Lane<'a>>,
    /// A fibre of the last lane's scenario.
    pub fiber: FiberId,
    /// Holds the end of the frequency axis still, so that plans can be compared by eye.
    pub top_ghz: Option<f64>,
    /// Holds the end of the PSD axis still.
    pub top_psd_uw_ghz: Option<f64>,
    /// The plans are for the same traffic and their searches have ended, so their widths compare.
    pub compares: bool,
}

impl Spectrum<'_> {
    /// The scene has a frame for each lane, in GHz and µW/GHz.
    pub fn scene(&self, sheet: &Sheet) -> Scene {
        let mut scene = Scene::new(sheet);
        let Some(last) = self.lanes.last() else {
            return scene;
        };
        let on_fiber = |lane: &Lane| {
            let fiber = fibers::counterpart(last.scenario, self.fiber, lane.scenario);
            fiber
                .map(|fiber| fibers::indices_on(lane.scenario, lane.plan, fiber))
                .unwrap_or_default()
        };
        let shown: Vec<Vec<usize>> = self.lanes.iter().map(on_fiber).collect();
        let all = || {
            let lanes = self.lanes.iter().zip(&shown);
            lanes
                .flat_map(|(lane, indices)| indices.iter().map(|&index| &lane.plan.channels[index]))
        };
        let top_ghz = self.top_ghz.unwrap_or_else(|| self.snug_top_ghz());
        let top_psd_uw_ghz = self
            .top_psd_uw_ghz
            .unwrap_or_else(|| 1.1 * max(all().map(|channel| channel.psd_uw_ghz)));
        let entries = self.entries(last.scenario, sheet.theme);
        let legend_height = steady_height(
            last.scenario,
            sheet.width,
            &entries,
            &other_entries(sheet.theme),
        );
        let lane_height = self.lane_height(sheet, legend_height);
        let snr_db = padded(
            all().flat_map(|channel| [channel.snr_db, needed_db(channel)]),
            0.15,
            1.0,
        );

        let (left, right) = (AXIS_WIDTH, sheet.width - AXIS_WIDTH + 6.0);
        let mut bottom = 0.0;
        for (index, channels) in shown.iter().enumerate() {
            let top = bottom + TITLE_HEIGHT + if index == 0 { 0.0 } else { LANE_GAP };
            bottom = top + lane_height;
            let split = bottom - PSD_SHARE * lane_height;
            let psd = Frame::new(
                sheet,
                Rect {
                    left,
                    top: split,
                    right,
                    bottom,
                },
                (0.0, top_ghz),
                (0.0, top_psd_uw_ghz),
            );
            let snr = Frame::new(
                sheet,
                Rect {
                    left,
                    top,
                    right,
                    bottom: split - 8.0,
                },
                (0.0, top_ghz),
                snr_db,
            );
            self.backdrop(&mut scene, index, &psd, &snr);
            self.channels(&mut scene, index, channels, &psd, &snr);
            reference(&mut scene, &self.lanes[index], &psd, top);
            psd.baseline(&mut scene);
            scene.frames.push(psd);
        }
        if let Some(frame) = scene.frames.last().copied() {
            let fiber = fibers::label(last.scenario, self.fiber);
            let (here, all) = (shown[shown.len() - 1].len(), last.plan.channels.len());
            let mut title = format!("Frequency (GHz) on {fiber}");
            if here < all {
                title += &format!(", with {here} of the {all} channels");
            }
            frame.x_axis(
                &mut scene,
                &fit_text(title.trim_end_matches(" on "), 12.0, sheet.width - 20.0),
                false,
            );
        }
        let top = bottom + AXIS_HEIGHT + 2.0;
        legend(
            &mut scene,
            Rect {
                left: 0.0,
                top,
                right: sheet.width,
                bottom: top,
            },
            &entries,
        );
        scene.height = top + legend_height + 4.0;
        scene
    }

    /// An end for the frequency axis that just shows everything.
    pub fn snug_top_ghz(&self) -> f64 {
        // A hard band's end is shown if the plan comes near it.
        let width_ghz = |Lane { scenario, plan, .. }: &Lane| {
            let is_near =
                scenario.limits.enforce_band && plan.spectrum_ghz > scenario.limits.band_ghz / 2.0;
            if is_near {
                plan.spectrum_ghz.max(scenario.limits.band_ghz)
            } else {
                plan.spectrum_ghz
            }
        };
        let widths = self.lanes.iter().map(width_ghz);
        let references = self
            .lanes
            .iter()
            .filter_map(|lane| Some(lane.reference.as_ref()?.ghz));
        1.01 * max(widths.chain(references))
    }

    fn lane_height(&self, sheet: &Sheet, legend_height: f64) -> f64 {
        let count = self.lanes.len() as f64;
        let rest = count * (TITLE_HEIGHT + LANE_GAP) - LANE_GAP + AXIS_HEIGHT + legend_height + 6.0;
        let usual = if count == 1.0 {
            250.0
        } else {
            count * (0.21 * sheet.width).clamp(160.0, 210.0)
        };
        sheet.plot_height(rest, usual) / count
    }

    /// The title, axes, slots, and the line at which the plan ends.
    fn backdrop(&self, scene: &mut Scene, index: usize, psd: &Frame, snr: &Frame) {
        let Lane {
            title,
            scenario,
            plan,
            ..
        } = &self.lanes[index];
        let theme = scene.theme;
        let (top, bottom) = (snr.area.top, psd.area.bottom);
        let title = fit_text(title, BOLD_TITLE_PX, scene.width - 4.0);
        scene.text(
            &title,
            (2.0, top - TITLE_HEIGHT / 2.0),
            Font::heading(theme.ink, HPos::Left),
        );
        psd.y_axis(scene, "PSD (µW/GHz)", HPos::Left);
        snr.y_axis(scene, "SNR (dB)", HPos::Right);

        let slot_ghz = if plan.method == Method::Fixed {
            scenario.grid.fixed_spacing_ghz
        } else {
            scenario.grid.slot_ghz
        };
        if slot_ghz / psd.x_per_pixel() >= 4.0 {
            let slots = (psd.x.0 / slot_ghz).ceil() as u64
                ..=(psd.x.1.min(plan.spectrum_ghz) / slot_ghz) as u64;
            for x in slots.map(|slot| psd.pixel_x(slot as f64 * slot_ghz)) {
                scene.line(&[(x, top), (x, bottom)], theme.rule, 1.0);
            }
        }
        if let Some((x, _)) = psd
            .pixel((plan.spectrum_ghz, 0.0))
            .filter(|_| !plan.channels.is_empty())
        {
            scene.dashes(&[(x, bottom), (x, top)], theme.muted, 1.0);
        }
        self.saving(scene, &self.lanes[index], psd, top);
        if let Some(fiber) = self
            .lanes
            .last()
            .and_then(|last| fibers::counterpart(last.scenario, self.fiber, scenario))
        {
            super::limits::shade(scene, scenario, fiber, psd, Rect { top, ..psd.area });
        }
    }

    /// Marks the spectrum that `lane` leaves free and a wider valid plan does not.
    fn saving(&self, scene: &mut Scene, lane: &Lane, frame: &Frame, top: f64) {
        let rivals = self
            .lanes
            .iter()
            .filter(|rival| rival.plan.serves_all() && !rival.plan.is_topped_by_lit());
        let from_ghz = lane.plan.spectrum_ghz;
        let to_ghz = max(rivals.map(|rival| rival.plan.spectrum_ghz));
        let saves = self.compares && lane.plan.serves_all() && to_ghz > from_ghz + 0.5;
        let Some(area) = frame.rect((from_ghz, to_ghz), frame.y).filter(|_| saves) else {
            return;
        };
        let area = Rect { top, ..area };
        let theme = scene.theme;
        scene.fill(area, theme.paper);
        scene.fill(area, theme.accent.mix(0.08));
        let text = format!("{:.0} GHz less", to_ghz - from_ghz);
        let (x, y) = area.center();
        let Some(px) = [16.0, 12.0]
            .into_iter()
            .find(|&px| text_width(&text, px) + 12.0 < area.width())
        else {
            return;
        };
        scene.text(
            &text,
            (x, y - 10.0),
            Font {
                px,
                ..Font::heading(theme.accent, HPos::Center)
            },
        );
        let left = area.left + 3.0;
        let right = area.right - 3.0;
        let y = y + 10.0;
        scene.line(&[(left, y), (right, y)], theme.accent, 1.5);
        for (tip, barb) in [(left, 6.0), (right, -6.0)] {
            scene.line(
                &[(tip + barb, y - 4.0), (tip, y), (tip + barb, y + 4.0)],
                theme.accent,
                1.5,
            );
        }
    }

    fn channels(&self, scene: &mut Scene, index: usize, shown: &[usize], psd: &Frame, snr: &Frame) {
        let lane = &self.lanes[index];
        let theme = scene.theme;
        // Selected channels come last, so that they are on top and are the ones that a drag takes.
        let (mut shown, tells_long) = (shown.to_vec(), has_long_and_short(lane));
        shown.order_by_key(|place| lane.selected.contains(place));
        for &place in &shown {
            let channel = &lane.plan.channels[place];
            let is_selected = lane.selected.contains(&place);
            let Some(block) = psd.rect(
                (channel.low_ghz(), channel.high_ghz()),
                (0.0, channel.psd_uw_ghz),
            ) else {
                continue;
            };
            let column = Rect {
                top: snr.area.top,
                ..block
            };
            if is_selected {
                scene.fill(column, theme.accent.mix(0.16));
            }
            let marks = Marks {
                tells_long,
                waste: waste(lane, place, psd),
            };
            lane.block(scene, channel, block, marks);
            if is_selected {
                scene.outline(block, theme.ink, 2.0);
            }
            let needed_y = snr.pixel_y(needed_db(channel));
            let inset = block.width() * 0.1;
            scene.line(
                &[
                    (block.left + inset, needed_y),
                    (block.right - inset, needed_y),
                ],
                theme.muted,
                1.5,
            );
            if let Some(center) = snr.pixel((channel.center_ghz, channel.snr_db)) {
                let color = if channel.fails() {
                    theme.danger
                } else {
                    theme.ink
                };
                scene.line(&[center, (center.0, needed_y)], color.mix(0.5), 1.0);
                scene.dot(center, (block.width() / 3.0).clamp(1.25, 3.5), color);
            }
            scene.spots.push((
                column,
                Target::Channel {
                    lane: index,
                    index: place,
                    fiber: self.fiber,
                },
            ));
        }
        if shown.is_empty() && !lane.plan.channels.is_empty() {
            scene.text(
                "No channels on this fibre",
                snr.area.center(),
                Font::new(theme.muted, HPos::Center),
            );
        }
    }

    fn entries<'a>(&self, scenario: &'a Scenario, theme: Theme) -> Vec<Entry<'a>> {
        let has_waste = |lane: &Lane| {
            let spacing_ghz = lane.scenario.grid.fixed_spacing_ghz;
            lane.needed_ghz
                .iter()
                .flatten()
                .any(|&ghz| ghz < spacing_ghz - 1e-6)
        };
        let [_, wasted, long, snr, needed] = other_entries(theme);
        let mut entries = blocks_in(scenario, &self.lanes, theme);
        entries.extend(self.lanes.iter().any(has_waste).then_some(wasted));
        entries.extend(self.lanes.iter().any(has_long_and_short).then_some(long));
        entries.extend([snr, needed]);
        entries
    }
}

/// Those that may follow the formats.
fn other_entries(theme: Theme) -> [Entry<'static>; 5] {
    [
        (Key::Block, theme.danger, "Fails"),
        (Key::Waste, theme.muted, "Wasted"),
        (Key::CappedBlock, theme.ink, "Long route"),
        (Key::Dot, theme.ink, "SNR"),
        (Key::Line, theme.muted, "SNR needed"),
    ]
}

fn has_long_and_short(lane: &Lane) -> bool {
    let channels = &lane.plan.channels;
    channels.iter().any(is_long) && !channels.iter().all(is_long)
}

/// The two ends of its slot that the channel at `place` would not need, as high as its block.
fn waste(lane: &Lane, place: usize, frame: &Frame) -> [Option<Rect>; 2] {
    let (channel, slot_ghz) = (
        &lane.plan.channels[place],
        lane.scenario.grid.fixed_spacing_ghz,
    );
    let needed_ghz = lane.needed_ghz.get(place).copied().flatten();
    let needed_ghz = needed_ghz.filter(|&ghz| ghz < slot_ghz - 1e-6);
    [-0.5, 0.5].map(|side| {
        let [a, b] = [needed_ghz?, slot_ghz].map(|ghz| channel.center_ghz + side * ghz);
        frame.rect((a.min(b), a.max(b)), (0.0, channel.psd_uw_ghz))
    })
}

/// Draws the lane's reference width. Its label stands above it, or where the title is in the way,
/// on a tag between the blocks and the SNR marks.
fn reference(scene: &mut Scene, lane: &Lane, frame: &Frame, top: f64) {
    let Some(Reference { ghz, label }) = &lane.reference else {
        return;
    };
    let Some((x, bottom)) = frame.pixel((*ghz, 0.0)) else {
        return;
    };
    let theme = scene.theme;
    scene.line(&[(x, bottom), (x, top - 4.0)], theme.accent, 1.5);
    let half_width = text_width(label, TEXT_PX) / 2.0 + 4.0;
    // Bold letters are wider than the estimate.
    if x - half_width > text_width(&lane.title, BOLD_TITLE_PX) {
        return scene.text(
            label,
            (x, top - 13.0),
            Font::new(theme.accent, HPos::Center),
        );
    }
    let y = frame.area.top - 4.0;
    scene.fill(
        Rect {
            left: x,
            top: y - 7.0,
            right: x + 2.0 * half_width,
            bottom: y + 7.0,
        },
        theme.accent,
    );
    scene.text(
        label,
        (x + half_width, y),
        Font::new(theme.paper, HPos::Center),
    );
}

fn needed_db(channel: &Channel) -> f64 {
    channel.snr_db - channel.margin_db
}
