//! Production over time: make ahead and store, or pay for overtime?
//!
//! Run it with `cargo run -p mcf-core --example production`.

use std::error::Error;

use mcf_core::{Problem, Supply};

const ORDERS: [(&str, i64); 4] = [("March", 60), ("April", 90), ("May", 170), ("June", 110)];

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", plan()?.join("\n"));
    Ok(())
}

fn plan() -> Result<Vec<String>, Box<dyn Error>> {
    let mut problem: Problem = Problem::new();
    let factory = problem.add_node(Supply::GivesAtLeast(0));
    let months = ORDERS.map(|(_, ordered)| problem.add_node(-ordered));

    // Each month makes 100 at a cost of 20, and 40 more on overtime at 29.
    let mut making = Vec::new();
    for month in months {
        making.push(problem.add_convex_arc(factory, month, 140, 20, &[(100, 29)])?);
    }
    // The store holds 45, at 3 a month each.
    for pair in months.windows(2) {
        problem.add_arc(pair[0], pair[1], 45, 3);
    }

    let best = problem.solve()?;
    let mut lines = vec![format!("The plan costs {}.", best.cost())];
    for (((name, _), month), made) in ORDERS.into_iter().zip(months).zip(making) {
        let quote = match problem.marginal_cost(&best, factory, month)? {
            Some(cost) => format!("one more would cost {cost}"),
            None => "no more can be had".into(),
        };
        lines.push(format!("{name}: make {}; {quote}", made.flow(best.flows())));
    }
    Ok(lines)
}

#[test]
fn the_store_is_filled_before_overtime_is_paid() {
    let expected = [
        "The plan costs 9155.",
        "March: make 95; one more would cost 20",
        "April: make 100; one more would cost 23",
        "May: make 125; one more would cost 29",
        "June: make 110; one more would cost 29",
    ];
    assert_eq!(plan().unwrap(), expected);
}
