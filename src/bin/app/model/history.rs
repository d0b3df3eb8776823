//! Undo and redo.

const MOST_STEPS: usize = 200;
/// Edits of one control that follow each other within this time undo as one.
const GESTURE_MS: f64 = 1_000.0;

/// The states before and after the current one, which the caller holds.
pub struct History<T> {
    past: Vec<T>,
    future: Vec<T>,
    /// The control behind the last edit, and when that was.
    gesture: Option<(String, f64)>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self {
            past: Vec::new(),
            future: Vec::new(),
            gesture: None,
        }
    }
}

impl<T> History<T> {
    /// Notes that `before` was edited. An edit without a `control` is always a step of its own.
    pub fn record(&mut self, before: T, control: Option<&str>, now_ms: f64) {
        let continues = |(last, then_ms): &(String, f64)| {
            control == Some(last) && now_ms - then_ms < GESTURE_MS
        };
        if !self.gesture.as_ref().is_some_and(continues) {
            self.past.push(before);
            self.past
                .drain(..self.past.len().saturating_sub(MOST_STEPS));
        }
        self.future.clear();
        self.gesture = control.map(|control| (control.to_owned(), now_ms));
    }

    /// Notes that Back, Forward or a link has replaced `before`. That is no edit, so what was undone can still be redone.
    pub fn record_visit(&mut self, before: T) {
        let future = std::mem::take(&mut self.future);
        self.record(before, None, 0.0);
        self.future = future;
    }

    pub fn undo(&mut self, current: T) -> Option<T> {
        self.gesture = None;
        self.past.pop().inspect(|_| self.future.push(current))
    }

    pub fn redo(&mut self, current: T) -> Option<T> {
        self.future.pop().inspect(|_| self.past.push(current))
    }

    /// The earlier states, from the latest back.
    pub fn earlier(&self) -> impl Iterator<Item = &T> {
        self.past.iter().rev()
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_drag_is_one_step_and_a_pause_starts_another() {
        let mut history = History::default();
        for (before, now_ms) in [(0, 0.0), (1, 600.0), (2, 1_200.0), (3, 5_000.0)] {
            history.record(before, Some("slider"), now_ms);
        }
        assert_eq!(
            [history.undo(4), history.undo(3), history.undo(0)],
            [Some(3), Some(0), None]
        );
        assert_eq!(
            [history.redo(0), history.redo(3), history.redo(4)],
            [Some(3), Some(4), None]
        );
    }

    #[test]
    fn an_edit_after_undo_drops_the_future() {
        let mut history = History::default();
        history.record('a', Some("field"), 0.0);
        history.undo('b');
        history.record('a', Some("field"), 1.0);
        assert!(!history.can_redo());
        assert_eq!(history.undo('c'), Some('a'));
    }
}
