//! Tells a tap, a drag, a pan and a pinch apart.

use gridless::chart::{Frame, Point};

use crate::model::layout::distance;

/// A pointer that moves less than this has tapped.
const TAP_PIXELS: f64 = 4.0;

/// Moves a grabbed thing. It is told how far the pointer has gone, and dropped on release.
pub type Mover = Box<dyn Fn(Point)>;

/// What a moving pointer asks for.
pub enum Motion {
    Hover,
    Nothing,
    Show(Option<(f64, f64)>),
}

#[derive(Default)]
pub struct Gesture {
    /// Each pointer that is down: its id, where it began and where it is.
    pointers: Vec<(i32, Point, Point)>,
    /// The frame as it was when the gesture began.
    frame: Option<Frame>,
    mover: Option<Mover>,
    has_moved: bool,
}

impl Gesture {
    pub fn press(&mut self, id: i32, at: Point, frame: Option<Frame>, mover: Option<Mover>) {
        self.pointers.retain(|pointer| pointer.0 != id);
        self.pointers
            .iter_mut()
            .for_each(|pointer| pointer.1 = pointer.2);
        self.pointers.push((id, at, at));
        self.has_moved = self.pointers.len() > 1;
        (self.frame, self.mover) = (frame, mover.filter(|_| !self.has_moved));
    }

    pub fn slide(&mut self, id: i32, to: Point) -> Motion {
        let Some(pointer) = self.pointers.iter_mut().find(|pointer| pointer.0 == id) else {
            return Motion::Hover;
        };
        pointer.2 = to;
        self.has_moved |= distance(pointer.1, to) > TAP_PIXELS;
        match (
            &self.pointers[..],
            &self.mover,
            self.frame.filter(|_| self.has_moved),
        ) {
            ([(_, from, to)], Some(mover), Some(_)) => {
                mover((to.0 - from.0, to.1 - from.1));
                Motion::Nothing
            }
            ([(_, from, to)], None, Some(frame)) => Motion::Show(frame.panned(to.0 - from.0)),
            ([a, b, ..], _, Some(frame)) => {
                let factor = distance(a.2, b.2).max(1.0) / distance(a.1, b.1).max(1.0);
                Motion::Show(frame.zoomed(factor, (a.1.0 + b.1.0) / 2.0))
            }
            _ => Motion::Nothing,
        }
    }

    /// Ends the gesture, and says whether it was a tap.
    pub fn release(&mut self) -> bool {
        let ended = std::mem::take(self);
        !ended.pointers.is_empty() && !ended.has_moved
    }
}
