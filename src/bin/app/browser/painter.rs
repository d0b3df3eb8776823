//! Paints scenes on canvases, without ever holding the page for long.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use gridless::chart::Scene;
use leptos::prelude::document;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::next_task;

const SHAPES_PER_TASK: usize = 400;
const NO_CANVAS: &str = "the browser gave no canvas";

pub struct Job {
    pub scene: Scene,
    /// How many of the canvas's pixels go to each of the scene's.
    pub scale: f64,
    /// What to do once it shows.
    pub then: Box<dyn FnOnce(Result<Scene, JsValue>)>,
}

/// Keeps one canvas showing the newest scene that it was given.
#[derive(Default)]
pub struct Painter {
    waiting: RefCell<Option<Job>>,
    is_busy: Cell<bool>,
    has_painted: Cell<bool>,
}

impl Painter {
    /// A small scene shows at once. A large one is painted out of sight over several tasks, and so
    /// is the first, which is slow because the browser has yet to compile the code and load fonts.
    pub fn paint(self: &Rc<Self>, canvas: HtmlCanvasElement, job: Job) {
        if !self.is_busy.get()
            && self.has_painted.replace(true)
            && job.scene.shape_count() <= SHAPES_PER_TASK
        {
            let Job { scene, scale, then } = job;
            return then(paint_whole(&canvas, &scene, scale).map(|()| scene));
        }
        self.waiting.replace(Some(job));
        if !self.is_busy.replace(true) {
            let painter = self.clone();
            wasm_bindgen_futures::spawn_local(async move {
                while let Some(Job { scene, scale, then }) = painter.waiting.take() {
                    then(paint_in_parts(&canvas, &scene, scale).await.map(|()| scene));
                }
                painter.is_busy.set(false);
            });
        }
    }
}

pub fn new_canvas() -> Result<HtmlCanvasElement, JsValue> {
    Ok(document().create_element("canvas")?.unchecked_into())
}

pub fn paint_whole(canvas: &HtmlCanvasElement, scene: &Scene, scale: f64) -> Result<(), JsValue> {
    paint_part(canvas, scene, scale, 0..scene.shape_count())
}

async fn paint_in_parts(
    canvas: &HtmlCanvasElement,
    scene: &Scene,
    scale: f64,
) -> Result<(), JsValue> {
    let draft = new_canvas()?;
    for start in (0..=scene.shape_count()).step_by(SHAPES_PER_TASK) {
        next_task().await;
        paint_part(
            &draft,
            scene,
            scale,
            start..scene.shape_count().min(start + SHAPES_PER_TASK),
        )?;
    }
    resize(canvas, scene.pixels(scale));
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or(NO_CANVAS)?.unchecked_into();
    context.draw_image_with_html_canvas_element(&draft, 0.0, 0.0)?;
    // Its pixels would otherwise stay until the next garbage collection.
    resize(&draft, (0, 0));
    Ok(())
}

fn paint_part(
    canvas: &HtmlCanvasElement,
    scene: &Scene,
    scale: f64,
    shapes: Range<usize>,
) -> Result<(), JsValue> {
    resize(canvas, scene.pixels(scale));
    let backend = CanvasBackend::with_canvas_object(canvas.clone()).ok_or(NO_CANVAS)?;
    scene
        .paint(backend, scale, shapes)
        .map_err(|error| error.to_string().into())
}

/// Setting a size clears the canvas, even if it is the size that it has.
fn resize(canvas: &HtmlCanvasElement, (width, height): (u32, u32)) {
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
}
