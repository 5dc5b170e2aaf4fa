//! A contest file. The plan that an audit returns must itself need no edit.
#![no_main]

use evac_adapter::{Scenario, Travel, Verdict, contest};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok((city, plan)) = contest::read(data) else { return };
    let scenario = Scenario::new(&city).threads(1).travel(Travel::grid());
    // Numbers may be readable and yet too large to solve with.
    let Ok(outcome) = scenario.check(&plan) else { return };
    contest::write_answer(&outcome, std::io::sink()).unwrap();
    let again = scenario.check(outcome.best().plan()).unwrap();
    assert_eq!(again.audit().unwrap().verdict(), Verdict::Optimal);
    assert_eq!(again.audit().unwrap().people_moved(), 0);
});
