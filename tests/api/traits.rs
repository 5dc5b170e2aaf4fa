//! The standard traits of each type, which a private field can take away unnoticed. The compiler
//! does the checking.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use evac::{contest, read, report, roads};
use evac_adapter as evac;
use mcf::{certificate, cycle, dimacs, graph, potentials, residual, transport};
use mcf_core as mcf;

/// Each type has these traits, and can be debugged, sent and shared.
macro_rules! have {
    ([$($traits:tt)*] $($type:ty),+ $(,)?) => {
        const _: () = {
            const fn has<T: Debug + Send + Sync + $($traits)*>() {}
            $(has::<$type>();)+
        };
    };
}

have! { [Copy + Ord + Hash] mcf::NodeId, mcf::ArcId, cycle::Direction, evac::Building, evac::Shelter }
have! {
    [Copy + Eq + Hash] mcf::Algorithm, mcf::ConvexArc, transport::Shipment, evac::Assignment,
    evac::Move, evac::TimesUnit, evac::Unplaced, evac::UnplacedReason, evac::Verdict,
}
have! {
    [Copy + Eq] mcf::ArcData<i64, i64>, mcf::Bounds<i64>, mcf::InfeasibleKind, mcf::StopReason,
    mcf::Supply<i64>, transport::LeftOver, read::DecimalMark, read::Encoding, read::XyUnit,
}
have! {
    [Copy + PartialEq] cycle::Step, residual::Edge, evac::Edit<'_>, evac::Position, evac::Site<'_>,
    evac::Trip, evac::Violation,
}
have! {
    [Copy] mcf::Progress, transport::Exchange<'_>, transport::Shift, transport::Transport<'_>,
    report::Report<'_>,
}
have! {
    [Clone + PartialEq] mcf::CostCurve, mcf::Error, mcf::Infeasible, mcf::MostFlow, mcf::Problem,
    mcf::Route, mcf::Solution, mcf::SolveError, mcf::Stopped, certificate::Flaw, cycle::Cycle,
    dimacs::StatedSolution, graph::GraphError<u8, u8>, potentials::Potentials, potentials::Verdict,
    transport::Allocation, transport::Bottleneck, transport::Shipping, evac::Bottleneck,
    evac::Error, evac::Plan, evac::Times, evac::Trips, read::Columns, read::Error, read::Note,
}
have! {
    [Clone] mcf::Solver, cycle::Cancelling<'_>, graph::GraphProblem<u8, u8>,
    graph::GraphSolution<u8, u8>, residual::Residual, transport::Exchanges, evac::Audit, evac::City,
    evac::Outcome<'_>, evac::Scenario<'_>, read::Source, roads::Streets,
}
have! {
    [Clone + Default] mcf::Algorithm, mcf::CancelToken, mcf::Options, mcf::Problem, evac::Plan,
    evac::Sites, evac::Travel, read::Columns,
}
have! {
    [Display] mcf::Algorithm, mcf::ArcId, mcf::Infeasible, mcf::NodeId, mcf::Solution, mcf::Stopped,
    cycle::Cycle, potentials::Verdict, residual::Edge, evac::UnplacedReason, read::Note,
}
have! {
    [Error + 'static] mcf::Error, mcf::SolveError, mcf::StopReason, certificate::Flaw,
    dimacs::Error, graph::GraphError<u8, u8>, evac::Error, contest::Error, read::Error, roads::Error,
}
have! { [Sized] transport::Costs<'_>, read::Reader, roads::Walks }
