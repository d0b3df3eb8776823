//! One fibre's spectrum under one or more plans, as in the paper's Figs. 3, 4 and 7.

use plotters::style::Color;
use plotters::style::text_anchor::HPos;

use super::fibers::{self, FiberId};
use super::frame::{AXIS_HEIGHT, AXIS_WIDTH, Frame, padded};
use super::legend::{Key, formats_in, legend};
use super::scene::{Font, Rect, Scene, Sheet, Target, fit_text, text_width};
use super::theme::{format_color, text_on};
use crate::math::max;
use crate::plan::Channel;
use crate::{Method, Plan, Scenario};

const TITLE_HEIGHT: f64 = 30.0;
/// Of a lane's height. The SNR marks have the rest to themselves, so that blocks never hide them.
const PSD_SHARE: f64 = 0.6;

/// A plan, with the scenario that it belongs to.
#[derive(Clone, Debug)]
pub struct Lane<'a> {
    pub title: String,
    pub scenario: &'a Scenario,
    pub plan: &'a Plan,
    /// The demand whose channel is marked.
    pub selected: Option<usize>,
    /// Demands that break a rule other than the SNR's.
    pub faulty: &'a [usize],
}

impl Lane<'_> {
    pub(super) fn fails(&self, channel: &Channel) -> bool {
        fibers::lacks_snr(channel) || self.faulty.contains(&channel.demand)
    }

    /// Draws a channel's block. One that fails is red, and crossed for those who cannot see red.
    pub(super) fn block(&self, scene: &mut Scene, channel: &Channel, area: Rect) {
        let theme = scene.theme;
        let fails = self.fails(channel);
        let gap = (area.width() / 8.0).min(0.6);
        let area = Rect {
            left: area.left + gap,
            right: area.right - gap,
            ..area
        };
        let Rect {
            left,
            top,
            right,
            bottom,
        } = area;
        let color = if fails {
            theme.danger
        } else {
            format_color(self.scenario, &channel.format)
        };
        scene.fill(area, color.mix(if fails { 0.85 } else { 1.0 }));
        if fails && area.width() > 5.0 {
            scene.line(&[(left, top), (right, bottom)], theme.paper.mix(0.6), 1.0);
            scene.line(&[(left, bottom), (right, top)], theme.paper.mix(0.6), 1.0);
            return;
        }
        let name = channel.format.trim_start_matches("PM-");
        let font = Font {
            px: 11.0,
            ..Font::new(text_on(color), HPos::Center)
        };
        let length = text_width(name, 11.0);
        if area.width() > length + 4.0 && area.height() > 14.0 {
            scene.text(
                name,
                (area.center().0, area.center().1.max(bottom - 12.0)),
                font,
            );
        } else if area.width() > 14.0 && area.height() > length + 8.0 {
            scene.text(
                name,
                (area.center().0, bottom - 5.0),
                Font {
                    upright: true,
                    align: HPos::Left,
                    ..font
                },
            );
        }
    }
}

/// The ends of a spectrum's two axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub top_ghz: f64,
    pub top_psd_uw_ghz: f64,
}

/// Lanes above one another, on one frequency axis.
#[derive(Clone, Debug)]
pub struct Spectrum<'a> {
    pub lanes: Vec<Lane<'a>>,
    pub fiber: FiberId,
    pub lane_height: f64,
    /// Holds the ends of the frequency and PSD axes still, as while a channel is dragged.
    pub extent: Option<Extent>,
}

impl Spectrum<'_> {
    /// The scene has a frame for each lane, in GHz and µW/GHz.
    pub fn scene(&self, sheet: &Sheet) -> Scene {
        let mut scene = Scene::new(sheet);
        let shown: Vec<Vec<&Channel>> = self
            .lanes
            .iter()
            .map(|lane| fibers::channels_on(lane.scenario, lane.plan, self.fiber))
            .collect();
        let all = || shown.iter().flatten();
        let Extent {
            top_ghz,
            top_psd_uw_ghz,
        } = self.extent.unwrap_or_else(|| Extent {
            top_ghz: 1.01 * max(self.lanes.iter().map(|lane| lane.plan.spectrum_ghz)),
            top_psd_uw_ghz: 1.1 * max(all().map(|channel| channel.psd_uw_ghz)),
        });
        let snr_db = padded(
            all().flat_map(|channel| [channel.snr_db, needed_db(channel)]),
            0.15,
            1.0,
        );

        let (left, right) = (AXIS_WIDTH, sheet.width - AXIS_WIDTH + 6.0);
        let mut bottom = 0.0;
        for (index, channels) in shown.iter().enumerate() {
            let top = bottom + TITLE_HEIGHT + if index == 0 { 0.0 } else { 10.0 };
            bottom = top + self.lane_height;
            let split = bottom - PSD_SHARE * self.lane_height;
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
            psd.baseline(&mut scene);
            scene.frames.push(psd);
        }
        if let Some(frame) = scene.frames.last().copied() {
            let fiber = fibers::label(self.lanes[0].scenario, self.fiber);
            let title = format!("Frequency (GHz) on {fiber}");
            frame.x_axis(
                &mut scene,
                &fit_text(title.trim_end_matches(" on "), 12.0, sheet.width - 20.0),
                false,
            );
        }
        scene.height = self.legend(&mut scene, bottom + AXIS_HEIGHT + 2.0) + 4.0;
        scene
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
        let title = fit_text(title, 14.5, scene.width - 4.0);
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
    }

    /// Marks the spectrum that `lane` leaves free and a wider valid plan does not.
    fn saving(&self, scene: &mut Scene, lane: &Lane, frame: &Frame, top: f64) {
        let rivals = self
            .lanes
            .iter()
            .filter(|rival| rival.plan.serves_all() && std::ptr::eq(rival.scenario, lane.scenario));
        let from_ghz = lane.plan.spectrum_ghz;
        let to_ghz = max(rivals.map(|rival| rival.plan.spectrum_ghz));
        let saves = lane.plan.serves_all() && to_ghz > from_ghz + 0.5;
        let Some(area) = frame.rect((from_ghz, to_ghz), frame.y).filter(|_| saves) else {
            return;
        };
        let area = Rect { top, ..area };
        let theme = scene.theme;
        scene.fill(area, theme.paper);
        scene.fill(area, theme.accent.mix(0.08));
        let text = format!("{:.0} GHz saved", to_ghz - from_ghz);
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

    fn channels(
        &self,
        scene: &mut Scene,
        index: usize,
        channels: &[&Channel],
        psd: &Frame,
        snr: &Frame,
    ) {
        let lane = &self.lanes[index];
        let theme = scene.theme;
        let is_selected = |channel: &&&Channel| lane.selected == Some(channel.demand);
        // The selected channel comes last, so that it is on top and is the one that a drag takes.
        for channel in channels
            .iter()
            .filter(|channel| !is_selected(channel))
            .chain(channels.iter().filter(is_selected))
        {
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
            if is_selected(&channel) {
                scene.fill(column, theme.accent.mix(0.16));
            }
            lane.block(scene, channel, block);
            if is_selected(&channel) {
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
                let color = if fibers::lacks_snr(channel) {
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
                    demand: channel.demand,
                    fiber: self.fiber,
                },
            ));
        }
        if channels.is_empty() && !lane.plan.channels.is_empty() {
            scene.text(
                "No channels on this fibre",
                snr.area.center(),
                Font::new(theme.muted, HPos::Center),
            );
        }
    }

    fn legend(&self, scene: &mut Scene, top: f64) -> f64 {
        let (plans, theme): (Vec<&Plan>, _) = (
            self.lanes.iter().map(|lane| lane.plan).collect(),
            scene.theme,
        );
        let mut entries = self
            .lanes
            .last()
            .map(|lane| formats_in(lane.scenario, &plans))
            .unwrap_or_default();
        if self
            .lanes
            .iter()
            .any(|lane| lane.plan.channels.iter().any(|channel| lane.fails(channel)))
        {
            entries.push((Key::Block, theme.danger, "Fails"));
        }
        entries.extend([
            (Key::Dot, theme.ink, "SNR"),
            (Key::Line, theme.muted, "SNR needed"),
        ]);
        legend(
            scene,
            Rect {
                left: 0.0,
                top,
                right: scene.width,
                bottom: top,
            },
            &entries,
        )
    }
}

fn needed_db(channel: &Channel) -> f64 {
    channel.snr_db - channel.margin_db
}
