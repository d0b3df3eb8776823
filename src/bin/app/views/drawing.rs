//! The network as a drawing, with each link coloured by its load.

use gridless::chart::Point;
use gridless::chart::fibers;
use leptos::html::Div;
use leptos::prelude::*;

use super::hand_routes::DrawingHint;
use super::service::{CutReport, CutSwitch};
use crate::browser::measure;
use crate::model::layout::{Graph, bounds};
use crate::model::sketch::{Camera, Curve, Part, Sketch};
use crate::model::words::ghz;
use crate::state::{Solved, State};
use crate::widgets::{Dialog, Icon, IconButton};

/// Lengths are written beside links only in a network this small.
const MOST_LABELLED_LINKS: usize = 12;
/// The middle of a length stays this far inside the sides of the drawing, and inside its top and bottom.
const LABEL_CLEARANCE: Point = (14.0, 8.0);

/// Links to point out, in place of the selected channel's and of the loads.
#[derive(Clone, Default, PartialEq)]
pub struct Highlight {
    pub route: Vec<usize>,
    /// Those of the routes that were passed over.
    pub others: Vec<usize>,
}

/// The geometry of one drawing.
#[derive(Clone, Copy)]
pub struct Board {
    state: State,
    pub ruler: NodeRef<Div>,
    room: Memo<measure::Room>,
    pub graph: Memo<Graph>,
    pub positions: Memo<Vec<Point>>,
    pub camera: Memo<Camera>,
    /// A node that is being dragged, and where it is.
    pub lifted: RwSignal<Option<(usize, Point)>>,
    pub sketch: Memo<Sketch>,
    cut: Memo<Option<usize>>,
    highlight: Signal<Option<Highlight>>,
}

impl Board {
    /// A board that `is_edited` has room to spare, and holds still while nodes are placed on it.
    pub fn new(is_edited: bool) -> Self {
        let state @ State { store, .. } = State::get();
        let ruler = NodeRef::new();
        let lifted = RwSignal::new(None);
        let room = measure::room_of(ruler);
        let graph = Memo::new(move |_| Graph::new(&store.scenario.get()));
        let positions = Memo::new(move |_| graph.read().positions());
        let visit = StoredValue::new(0);
        let camera = Memo::new(move |last: Option<&Camera>| {
            let positions = positions.get();
            let width = room.get().width.max(100.0);
            let is_same_visit = std::mem::replace(&mut *visit.write_value(), store.visits.get())
                == store.visits.get();
            let is_placed = is_edited
                && is_same_visit
                && graph.read().nodes.iter().all(|node| node.x.is_some());
            let height = (0.72 * width).clamp(300.0, 440.0);
            let share = if positions.len() < 10 { 0.72 } else { 0.95 };
            match last.filter(|last| is_placed && last.size.0 == width && last.shows(&positions)) {
                Some(last) => *last,
                None if is_edited => Camera::fitting(&positions, width, (height, height), share),
                None => {
                    let heights = room
                        .get()
                        .height
                        .map_or((96.0, 260.0), |height| (height, height.max(50.0)));
                    Camera::fitting(&positions, width, heights, 1.0)
                }
            }
        });
        let sketch = Memo::new(move |_| {
            let mut positions = positions.get();
            lifted
                .get()
                .and_then(|(node, at)| positions.get_mut(node).map(|position| *position = at));
            Sketch::new(&graph.read(), &positions, &camera.get())
        });
        Self {
            state,
            ruler,
            room,
            graph,
            positions,
            camera,
            lifted,
            sketch,
            cut: store.watch(|view| view.cut),
            highlight: Signal::stored(None),
        }
    }

    pub fn view_box(self) -> String {
        let (width, height) = self.camera.get().size;
        format!("0 0 {width} {height}")
    }

    pub fn point_of(self, event: &web_sys::PointerEvent) -> Point {
        measure::point_of(event, self.camera.get_untracked().size.0)
    }

    pub fn part_of(self, event: &web_sys::PointerEvent) -> Option<Part> {
        self.sketch
            .read_untracked()
            .part_at(self.point_of(event), measure::reach(event))
    }

    /// Shows the link's busier fibre, or its other one if that is showing.
    pub fn show_link(self, link: usize) {
        let State { store, plans, .. } = self.state;
        let (shown, loads) = untrack(|| (plans.fiber.get(), self.loads_ghz()));
        let busier = 2 * link + usize::from(loads.get(2 * link + 1) > loads.get(2 * link));
        let other = Some(shown ^ 1).filter(|&other| {
            other / 2 == link && fibers::ends(&store.problem.get_untracked(), other).is_some()
        });
        store.view.update(|view| {
            view.fiber = other.or(Some(busier));
            view.cut = view.cut.and(Some(link));
        });
    }

    /// The inspected plan, if its links are those of the drawing.
    fn solved(self) -> Option<Solved> {
        self.state
            .plans
            .inspected
            .get()
            .filter(|solved| solved.scenario.links.len() == self.graph.read().ends.len())
    }

    fn loads_ghz(self) -> Vec<f64> {
        self.solved()
            .map(|solved| fibers::loads_ghz(&solved.scenario, &solved.plan))
            .unwrap_or_default()
    }

    pub fn links(self) -> impl IntoView {
        let State { store, plans, .. } = self.state;
        let sketch = self.sketch.get();
        let highlight = self.highlight.get();
        let loads = if highlight.is_some() {
            Vec::new()
        } else {
            self.loads_ghz()
        };
        let scenario = store.problem.get();
        let full_ghz = self
            .solved()
            .map_or(0.0, |solved| solved.plan.spectrum_ghz)
            .max(1e-9);
        let shown = Some(plans.fiber.get()).filter(|_| highlight.is_none());
        let Highlight { route, others } = highlight.unwrap_or_else(|| Highlight {
            route: plans
                .selected_channel()
                .map(|(_, channel)| channel.links)
                .unwrap_or_default(),
            others: Vec::new(),
        });
        let cut = self.cut.get();
        let (low, high) = bounds(&sketch.nodes);
        let middle = ((low.0 + high.0) / 2.0, (low.1 + high.1) / 2.0);
        let (width, height) = self.camera.get().size;
        let thickness = (0.55 * sketch.radius).clamp(2.5, 6.5);
        let link = |(index, (curve, link)): (usize, (&Curve, &gridless::scenario::Link))| {
            let Curve(from, bend, to) = *curve;
            let path = format!(
                "M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}",
                from.0, from.1, bend.0, bend.1, to.0, to.1
            );
            let load = loads
                .iter()
                .skip(2 * index)
                .take(2)
                .fold(0.0, |most: f64, load| most.max(load / full_ghz));
            let style = format!(
                "--load: {:.0}%; --thickness: {thickness}px",
                100.0 * load.min(1.0)
            );
            let (x, y) = curve.at(0.5);
            let is_shown = shown.is_some_and(|fiber| fiber / 2 == index);
            let is_taken = route.contains(&index);
            let halo = (is_taken || others.contains(&index))
                .then(|| view! { <path class="route" class:other=!is_taken d=path.clone() /> });
            let turn = curve.degrees()
                + if shown == Some(2 * index + 1) {
                    180.0
                } else {
                    0.0
                };
            let is_cut = cut == Some(index);
            let cross = is_cut.then(|| view! { <path class="cross" d="M-7-7 7 7M7-7-7 7" transform=format!("translate({x:.1} {y:.1})") /> });
            let arrow = (!is_cut && (is_shown || link.one_way)).then(|| {
                view! {
                    <path
                        class="arrow"
                        class:shown=is_shown
                        d="M-6-7 8 0-6 7z"
                        transform=format!("translate({x:.1} {y:.1}) rotate({turn:.0})")
                    />
                }
            });
            let length = (sketch.links.len() <= MOST_LABELLED_LINKS && curve.length() > 90.0).then(|| {
                let angle = curve.degrees().to_radians();
                // Away from the middle of the drawing, and in a row, upwards.
                let outwards = (x - middle.0) * angle.sin() - (y - middle.1 - 1.0) * angle.cos();
                let (x, y) = (x + outwards.signum() * 38.0 * angle.sin(), y - outwards.signum() * 22.0 * angle.cos());
                let x = x.min(width - LABEL_CLEARANCE.0).max(LABEL_CLEARANCE.0);
                let y = y.min(height - LABEL_CLEARANCE.1).max(LABEL_CLEARANCE.1);
                view! { <text class="length" x=x y=y>{format!("{:.0} km", link.total_km(&scenario.fiber))}</text> }
            });
            view! { <g style=style>{halo}<path class="fibre" class:cut=is_cut d=path />{cross}{arrow}{length}</g> }
        };
        sketch
            .links
            .iter()
            .zip(&scenario.links)
            .enumerate()
            .map(link)
            .collect::<Vec<_>>()
    }

    /// `marked` is the node that a new link or demand starts at. Each node keeps its element, and so the focus.
    pub fn nodes(self, is_focusable: bool, marked: Signal<Option<usize>>) -> impl IntoView {
        let plans = self.state.plans;
        let route = Memo::new(move |_| {
            plans
                .selected_channel()
                .map(|(_, it)| it.route)
                .unwrap_or_default()
        });
        let node = move |index: usize| {
            let name = move || {
                self.graph
                    .read()
                    .nodes
                    .get(index)
                    .map(|node| node.name.clone())
                    .unwrap_or_default()
            };
            let shape = move || {
                let sketch = self.sketch.read();
                let (x, y) = *sketch.nodes.get(index)?;
                let label = sketch.labels[index].clone();
                let label = label.map(|(text, at)| view! { <text class:beside=at != (x, y) x=at.0 y=at.1>{text}</text> });
                Some(view! { <circle cx=x cy=y r=sketch.radius />{label} })
            };
            view! {
                <g
                    class="node"
                    class:marked=move || marked.get() == Some(index) || route.read().contains(&name())
                    data-node=index
                    role=is_focusable.then_some("button")
                    tabindex=is_focusable.then_some(0)
                    aria-label=move || is_focusable.then(|| format!("Node {}", name()))
                >
                    {shape}
                </g>
            }
        };
        view! { <For each=move || 0..self.graph.read().nodes.len() key=|index| *index children=node /> }
    }

    pub fn legend(self) -> impl IntoView {
        let full = move || self.solved().map(|solved| ghz(solved.plan.spectrum_ghz));
        view! { <p class="hint load-key">"Load: 0" <span class="ramp"></span> {full}</p> }
    }
}

#[component]
pub fn NetworkCard() -> impl IntoView {
    let State { store, plans, .. } = State::get();
    let drawn = Signal::derive(move || {
        plans.by_hand.drawn().map(|route| Highlight {
            route,
            others: Vec::new(),
        })
    });
    let is_enlarged = RwSignal::new(false);
    let is_cut = store.watch(|view| view.cut.is_some());
    let source =
        move || Some(store.scenario.get().source.clone()).filter(|source| !source.is_empty());
    view! {
        <section class="card network" aria-label="Network">
            <div class="card-bar">
                <h2>"Network"</h2>
                <span class="hint detail">{move || if is_cut.get() { "Pick a link to cut" } else { "Pick a link" }}</span>
                <CutSwitch />
                <IconButton icon=Icon::Enlarge label="Enlarge the map" action=move || is_enlarged.set(true) />
            </div>
            <CutReport />
            <DrawingHint />
            <Map test_id="drawing" highlight=drawn />
            {move || source().map(|source| view! { <p class="hint source detail">{source}</p> })}
        </section>
        <Dialog title="Map of the network" class="large" is_open=is_enlarged><Map test_id="large-map" highlight=drawn /></Dialog>
    }
}

#[component]
pub fn Map(
    test_id: &'static str,
    #[prop(optional, into)] highlight: Signal<Option<Highlight>>,
) -> impl IntoView {
    let board = Board {
        highlight,
        ..Board::new(false)
    };
    let by_hand = board.state.plans.by_hand;
    let on_press = move |event: web_sys::PointerEvent| match board.part_of(&event) {
        Some(part) if untrack(|| by_hand.drawn()).is_some() => by_hand.draw_to(part),
        Some(Part::Link(link)) if highlight.read_untracked().is_none() => board.show_link(link),
        _ => {}
    };
    view! {
        <div class="board" class:filled=move || board.room.get().height.is_some()>
            <div class="ruler" node_ref=board.ruler></div>
            <svg
                class="drawing"
                data-testid=test_id
                role="img"
                aria-label="The network; its tables are under Network"
                viewBox=move || board.view_box()
                on:pointerup=on_press
            >
                <g>{move || board.links()}</g>
                <g>{board.nodes(false, Signal::stored(None))}</g>
            </svg>
        </div>
        <Show when=move || highlight.read().is_none()>{board.legend()}</Show>
    }
}
