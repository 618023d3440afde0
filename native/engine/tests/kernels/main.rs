//! Every kernel against an independent truth, on every instruction set that this processor has.

mod chains;
mod densities;
mod exact;
mod functions;
mod goodness_of_fit;
mod leans;
mod samplers;
mod support;
