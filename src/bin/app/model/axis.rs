//! A frequency axis that holds still, so that a wider plan looks wider.

/// An axis that is outgrown makes room for further growth.
const GROWTH: f64 = 1.5;
/// It shrinks again only when the plans fill less than this share of it.
const LEAST_SHARE: f64 = 0.2;

/// The end of an axis that ended at `last_ghz` and must now reach `needed_ghz`.
pub fn steady_top_ghz(last_ghz: f64, needed_ghz: f64) -> f64 {
    let share = needed_ghz / last_ghz;
    if !share.is_normal() {
        needed_ghz.max(last_ghz)
    } else if (LEAST_SHARE..=1.0).contains(&share) {
        last_ghz
    } else {
        last_ghz * GROWTH.powf(share.log(GROWTH).ceil())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_grows_in_steps_and_does_not_follow_a_plan_back_down() {
        let tops = [530.0, 560.0, 912.0, 530.0, 100.0]
            .into_iter()
            .scan(540.0, |top, needed| {
                *top = steady_top_ghz(*top, needed);
                Some(top.round())
            });
        assert_eq!(
            tops.collect::<Vec<_>>(),
            [540.0, 810.0, 1215.0, 1215.0, 107.0]
        );
    }
}
