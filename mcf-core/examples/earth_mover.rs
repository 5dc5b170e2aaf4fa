//! The earth mover's distance between two histograms: how much mass must move, times how far.
//!
//! Run it with `cargo run -p mcf-core --example earth_mover`.

use mcf_core::{Problem, SolveError};

const MORNING: [f64; 6] = [1.0, 4.0, 9.0, 4.0, 2.0, 1.0];
const EVENING: [f64; 6] = [0.0, 1.0, 2.0, 3.0, 7.0, 4.0];

fn main() -> Result<(), SolveError<f64, f64>> {
    println!("The histograms are {:.4} apart.", distance(&MORNING, &EVENING, 0.5)?);
    Ok(())
}

/// Each histogram counts as one unit of mass. The shares need not add up exactly as floats.
fn distance(a: &[f64], b: &[f64], bin_width: f64) -> Result<f64, SolveError<f64, f64>> {
    let (total_a, total_b): (f64, f64) = (a.iter().sum(), b.iter().sum());
    let mut problem = Problem::new();
    let surplus = a.iter().zip(b).map(|(a, b)| a / total_a - b / total_b);
    let bins: Vec<_> = surplus.map(|surplus| problem.add_node(surplus)).collect();
    for pair in bins.windows(2) {
        problem.add_arc(pair[0], pair[1], 0.0.., bin_width);
        problem.add_arc(pair[1], pair[0], 0.0.., bin_width);
    }
    Ok(problem.solve()?.cost())
}

#[test]
fn on_a_line_it_is_the_area_between_the_running_totals() {
    let share = |bins: &[f64], end| bins[..end].iter().sum::<f64>() / bins.iter().sum::<f64>();
    let area: f64 = (1..6).map(|end| (share(&MORNING, end) - share(&EVENING, end)).abs()).sum();
    assert!((distance(&MORNING, &EVENING, 0.5).unwrap() - area * 0.5).abs() < 1e-12);
}
