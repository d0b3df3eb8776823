//! The drawing in which nodes are added, dragged, linked and removed.

use gridless::Scenario;
use gridless::chart::Point;
use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

use crate::browser::measure;
use crate::model::edit;
use crate::model::layout::distance;
use crate::model::sketch::Part;
use crate::state::{State, Store};
use crate::views::drawing::Board;
use crate::widgets::Segments;

const KEY_STEP_PIXELS: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tool {
    Move,
    Node,
    Link,
    Demand,
    Remove,
}

const TOOLS: [(Tool, &str, &str); 5] = [
    (
        Tool::Move,
        "Move",
        "Drag a node to move it. Pick a link to see its spectrum.",
    ),
    (
        Tool::Node,
        "Node",
        "Pick an empty place to add a node there.",
    ),
    (
        Tool::Link,
        "Link",
        "Drag from one node to another, or pick one and then the other.",
    ),
    (
        Tool::Demand,
        "Demand",
        "Drag from the sending node to the receiving one, or pick one and then the other.",
    ),
    (
        Tool::Remove,
        "Remove",
        "Pick a node or a link to remove it.",
    ),
];

#[derive(Clone, Copy)]
struct Hand {
    store: Store,
    board: Board,
    tool: RwSignal<Tool>,
    /// The node that a new link or demand starts at, and the pixel that it has been drawn to.
    thread: RwSignal<Option<(usize, Point)>>,
    /// The node that is held, and the pixel at which it was taken.
    held: StoredValue<Option<(usize, Point)>>,
}

impl Hand {
    /// Every node keeps the place that it is drawn at, or each edit would lay the rest out afresh.
    fn edit(self, control: Option<&str>, change: impl FnOnce(&mut Scenario, &mut Vec<Point>)) {
        let mut positions = self.board.positions.get_untracked();
        self.store.report(self.store.edit(control, |scenario| {
            change(scenario, &mut positions);
            edit::place_nodes(scenario, &positions);
        }));
    }

    fn position(self, pixel: Point) -> Point {
        self.board.camera.get_untracked().position(pixel)
    }

    /// Starts a link or demand at `node`, or ends there the one that is started.
    fn connect(self, node: usize, at: Point) {
        let Some((start, _)) = self.thread.get_untracked() else {
            return self.thread.set(Some((node, at)));
        };
        self.thread.set(None);
        let add = if self.tool.get_untracked() == Tool::Link {
            edit::add_link
        } else {
            edit::add_demand
        };
        let name = |node: usize| {
            self.board
                .graph
                .read_untracked()
                .nodes
                .get(node)
                .map(|node| node.name.clone())
        };
        if let Some((from, to)) = name(start).zip(name(node)).filter(|_| start != node) {
            self.edit(None, |scenario, _| add(scenario, &from, &to));
        }
    }

    fn remove(self, part: Part) {
        self.edit(None, |scenario, positions| match part {
            Part::Node(node) => {
                edit::remove_node(scenario, node);
                positions.remove(node);
            }
            Part::Link(link) => edit::retain_links(scenario, |index, _| index != link),
        });
    }

    fn press(self, part: Option<Part>, at: Point) {
        match (self.tool.get_untracked(), part) {
            (Tool::Remove, Some(part)) => self.remove(part),
            (Tool::Link | Tool::Demand, Some(Part::Node(node))) => self.connect(node, at),
            (_, Some(Part::Node(node))) => self.held.set_value(Some((node, at))),
            (Tool::Node, _) => self.edit(None, |scenario, positions| {
                edit::add_node(scenario);
                positions.push(self.position(at));
            }),
            (Tool::Move, Some(Part::Link(link))) => self.board.show_link(link),
            _ => self.thread.set(None),
        }
    }

    fn slide(self, to: Point) {
        self.thread
            .maybe_update(|thread| thread.as_mut().map(|thread| thread.1 = to).is_some());
        if let Some((node, _)) = self
            .held
            .get_value()
            .filter(|(_, from)| distance(*from, to) > 3.0)
        {
            self.board.lifted.set(Some((node, self.position(to))));
        }
    }

    fn release(self, part: Option<Part>) {
        self.held.set_value(None);
        if let Some((node, position)) = self.board.lifted.get_untracked() {
            self.board.lifted.set(None);
            self.edit(None, |_, positions| {
                _ = positions.get_mut(node).map(|old| *old = position)
            });
        }
        match (self.thread.get_untracked(), part) {
            (Some((start, at)), Some(Part::Node(node))) if node != start => self.connect(node, at),
            _ => {}
        }
    }

    /// Whether `key` means anything to the focused `node`.
    fn press_key(self, node: usize, key: &str) -> bool {
        let Some((x, y)) = self.board.sketch.read_untracked().nodes.get(node).copied() else {
            return false;
        };
        let nudge = |right: f64, down: f64| {
            let position = self.position((x + right * KEY_STEP_PIXELS, y + down * KEY_STEP_PIXELS));
            self.edit(Some(&format!("nodes[{node}].x")), |_, positions| {
                positions[node] = position
            });
        };
        match key {
            "ArrowLeft" => nudge(-1.0, 0.0),
            "ArrowRight" => nudge(1.0, 0.0),
            "ArrowUp" => nudge(0.0, -1.0),
            "ArrowDown" => nudge(0.0, 1.0),
            "Delete" | "Backspace" => self.remove(Part::Node(node)),
            "Escape" => self.thread.set(None),
            "Enter" | " " => {
                self.press(Some(Part::Node(node)), (x, y));
                self.held.set_value(None);
            }
            _ => return false,
        }
        true
    }
}

#[component]
pub fn Canvas() -> impl IntoView {
    let store = State::get().store;
    let board = Board::new(true);
    let tool = RwSignal::new(Tool::Move);
    let hand = Hand {
        store,
        board,
        tool,
        thread: RwSignal::new(None),
        held: StoredValue::new(None),
    };
    let take = move |new: Tool| {
        tool.set(new);
        hand.thread.set(None);
    };
    let clear = move |_| {
        store.act(|scenario| edit::replace_network(scenario, Scenario::default()));
        take(Tool::Node);
    };
    let on_press = move |event: PointerEvent| {
        if event.button() == 0 {
            measure::capture(&event);
            hand.press(board.part_of(&event), board.point_of(&event));
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let node = event_target::<web_sys::Element>(&event)
            .get_attribute("data-node")
            .and_then(|node| node.parse().ok());
        if node.is_some_and(|node| hand.press_key(node, &event.key())) {
            event.prevent_default();
        }
    };
    let start = Memo::new(move |_| hand.thread.get().map(|(node, _)| node));
    let thread = move || {
        let (node, to) = hand.thread.get()?;
        let from = *board.sketch.read().nodes.get(node)?;
        Some(view! { <line class="thread" x1=from.0 y1=from.1 x2=to.0 y2=to.1 /> })
    };
    let tally = move || {
        let problem = store.problem.get();
        let count = crate::model::number::count;
        format!(
            "{}, {}, {}",
            count(problem.nodes.len(), "node"),
            count(problem.links.len(), "link"),
            count(problem.demands.len(), "demand")
        )
    };
    view! {
        <section class="card" aria-label="Drawing">
            <div class="card-bar">
                <Segments
                    label="Tool"
                    texts=TOOLS.map(|entry| entry.1).to_vec()
                    chosen=Signal::derive(move || Some(tool.get() as usize))
                    choose=Callback::new(move |index: usize| take(TOOLS[index].0))
                />
                <button class="link push" on:click=clear>"Start empty"</button>
            </div>
            <p class="hint tool-hint">{move || TOOLS[tool.get() as usize].2}</p>
            <div node_ref=board.ruler></div>
            <svg
                class="drawing editable"
                data-testid="drawing"
                role="group"
                aria-label="The network. Arrow keys move a node, Enter uses the tool on it and Delete removes it."
                viewBox=move || board.view_box()
                on:pointerdown=on_press
                on:pointermove=move |event| hand.slide(board.point_of(&event))
                on:pointerup=move |event| hand.release(board.part_of(&event))
                on:pointercancel=move |_| hand.release(None)
                on:keydown=on_key
            >
                <g>{move || board.links()}</g>
                {thread}
                <g>{board.nodes(true, start.into())}</g>
            </svg>
            <div class="card-bar">{board.legend()}<span class="hint push" data-testid="tally">{tally}</span></div>
        </section>
    }
}
