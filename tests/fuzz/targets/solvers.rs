//! A small network. Every algorithm's answer, cold or from a given flow, must pass the certificate
//! checker, and with integers all must agree.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use mcf_core::{Algorithm, Bounds, NodeId, Number, Options, Problem, SolveError, Supply};

/// Mostly small, so that ties are common; now and then near a power of two.
fn integer(bytes: &mut Unstructured<'_>) -> Result<i64> {
    Ok(match bytes.arbitrary::<i8>()? {
        i8::MAX => i64::MAX,
        i8::MIN => i64::MIN,
        large if large.abs() > 100 => i64::from(large) << bytes.int_in_range(0..=56)?,
        small => i64::from(small % 8),
    })
}

/// Large values become the likes of 1e30, which people write for no limit.
fn stretched(n: i64) -> f64 {
    n as f64 * if n.unsigned_abs() > 1 << 30 { 1e15 } else { 0.7 }
}

fn check<F: Number, C: Number>(
    bytes: &mut Unstructured<'_>,
    amount: fn(i64) -> F,
    cost: fn(i64) -> C,
    is_exact: bool,
) -> Result<()> {
    let mut problem = Problem::<F, C>::new();
    let (nodes, mut sum) = (bytes.int_in_range(1..=12)?, 0_i64);
    for node in 1..=nodes {
        let supply = if node == nodes { sum.saturating_neg() } else { integer(bytes)? };
        sum = sum.saturating_add(supply);
        problem.add_node(match bytes.int_in_range(0..=15)? {
            12 => Supply::GivesAtMost(amount(supply.saturating_abs())),
            13 => Supply::GivesAtLeast(amount(supply.saturating_abs())),
            14 => Supply::TakesAtMost(amount(supply.saturating_abs())),
            15 => Supply::TakesAtLeast(amount(supply.saturating_abs())),
            _ => Supply::Exactly(amount(supply)),
        });
    }
    let mut start = Vec::new();
    while !bytes.is_empty() && start.len() < 60 {
        let [tail, head] =
            bytes.arbitrary::<[u8; 2]>()?.map(|n| NodeId::new(usize::from(n) % nodes));
        let (a, b) = (integer(bytes)?, integer(bytes)?);
        let (lower, upper) = match bytes.int_in_range(0..=7)? {
            0 => (0, None),
            1 => (a, None),
            2 | 3 => (a.min(b), Some(a.max(b))),
            _ => (0, Some(b.saturating_abs())),
        };
        let bounds = Bounds::new(amount(lower), upper.map(amount));
        problem.add_arc(tail, head, bounds, cost(integer(bytes)?));
        start.push(amount(a));
    }
    let mut answers = Vec::new();
    for &algorithm in Algorithm::ALL {
        let options = Options::new().algorithm(algorithm).threads(1);
        for result in [problem.solve_with(&options), problem.solve_from(&start, &options)] {
            // Numbers past a documented range are refused, which proves nothing.
            if matches!(result, Err(SolveError::Invalid(_))) {
                continue;
            }
            if let Err(flaw) = mcf_core::certificate::check(&problem, &result) {
                panic!("{algorithm}: {flaw}\n{problem:?}\n{result:?}");
            }
            answers
                .push(result.map(|best| best.cost()).map_err(|why| std::mem::discriminant(&why)));
        }
    }
    assert!(
        !is_exact || answers.windows(2).all(|two| two[0] == two[1]),
        "{answers:?}\n{problem:?}"
    );
    Ok(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((kind, rest)) = data.split_first() else { return };
    let bytes = &mut Unstructured::new(rest);
    let _ = match kind % 5 {
        0 => check(bytes, |n| n as f64 / 3.0, |n| n as f64 * 0.9, false),
        1 => check(bytes, |n| n, |n| n as f64 * 0.9, false),
        2 => check(bytes, stretched, |n| n, false),
        _ => check(bytes, |n| n, |n| n, true),
    };
});
