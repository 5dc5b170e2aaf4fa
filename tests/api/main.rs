//! Uses every public item, with its types written out. A change that breaks this file's modules
//! breaks users too, so they may be added to but not edited to fit.

// Deprecated items must keep working too.
#![allow(deprecated)]

mod added;
mod blocks;
mod evacuation;
mod files;
mod problems;
mod traits;
mod transport;

use mcf_core::{ArcId, NodeId, Problem};

type Test = Result<(), Box<dyn std::error::Error>>;

/// Five units go from a plant to a shop: up to three by rail at 1, and any amount by road at 4.
fn rail_and_road() -> (Problem<i32, i64>, [NodeId; 2], [ArcId; 2]) {
    let mut problem: Problem<i32, i64> = Problem::new();
    let [plant, shop]: [NodeId; 2] = [5, -5].map(|supply| problem.add_node(supply));
    let rail: ArcId = problem.add_arc(plant, shop, 3, 1);
    let road: ArcId = problem.add_arc(plant, shop, 0.., 4);
    (problem, [plant, shop], [rail, road])
}

/// Asserts that an expression has exactly this type and this value.
macro_rules! pin {
    ($found:expr => $type:ty = $expected:expr) => {{
        let found: $type = $found;
        assert_eq!(found, $expected);
    }};
}
use pin;
