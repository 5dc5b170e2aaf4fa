//! Searches.

use evac_adapter::{Aim, Outcome, Scenario, TimeToClear};

#[test]
fn crowds() {
    fn _settings(scenario: Scenario<'_>) -> Scenario<'_> {
        scenario.crowds().flow(78.0).door(60.0).straggle(5.0).aim(Aim::Clear)
    }
    fn _answers(outcome: &Outcome<'_>) -> ([Option<TimeToClear>; 2], Option<f64>) {
        ([outcome.time_to_clear(), outcome.given_time_to_clear()], outcome.clear_bound())
    }
    let TimeToClear { minutes, p95_minutes, mean_minutes, caught, .. } = TimeToClear::default();
    assert_eq!(([minutes, p95_minutes, mean_minutes], caught), ([0.0_f64; 3], None::<u64>));
}
