//! The engine for JavaScript. `src-main/engine/addon.ts` describes the same interface.
//!
//! Models and requests arrive as JSON text, which is parsed off the JavaScript thread.

mod background;
mod reports;
mod results;

use background::{Setup, parse};
use napi::bindgen_prelude::{Env, Float64Array, Object, Result};
use napi_derive::napi;
use panelfit_engine::{
    InstructionSet, appraisal, conditionals, diagnosis, exact, likelihood, projection, search,
    simulation, smoothing,
};
use reports::{Inbox, Reports};
use results::{Outcome, Plain, Replicates};
use std::collections::HashMap;

/// The instruction sets that this processor has, the fastest first.
#[napi]
pub fn instruction_sets() -> Vec<&'static str> {
    InstructionSet::available().into_iter().map(InstructionSet::name).collect()
}

/// One piece of work on threads of its own. Each method's promise gives `{ result, seconds }`, or
/// null if the job was stopped.
#[napi]
pub struct Job {
    setup: Setup,
    inbox: Inbox,
    /// What each start of the coming search begins from.
    supplied: HashMap<usize, Vec<f64>>,
}

#[napi]
impl Job {
    #[napi(constructor)]
    pub fn new(threads: u32, instruction_set: String) -> Result<Self> {
        let setup = Setup::new(threads as usize, &instruction_set)?;
        Ok(Self { setup, inbox: Inbox::default(), supplied: HashMap::new() })
    }

    #[napi]
    pub fn progress(&self) -> f64 {
        self.setup.control.progress()
    }

    #[napi]
    pub fn stop(&self) {
        self.setup.control.stop();
    }

    /// The iterations that have ended since this was last asked, and each start's latest checkpoint.
    #[napi]
    pub fn take_reports(&mut self) -> Reports {
        self.inbox.take()
    }

    /// Copies the next part of a checkpoint that was just taken. Gives its length, and 0 after the last.
    #[napi]
    pub fn read_part(&self, start: u32, mut into: Float64Array) -> Result<u32> {
        let refusal = |reason| napi::Error::from_reason(format!("invalid request: {reason}"));
        let part = self.inbox.next_part(start).ok_or_else(|| refusal("no such checkpoint"))?;
        // SAFETY: JavaScript waits for this call, so nothing else touches the array meanwhile.
        let room = unsafe { into.as_mut() }.get_mut(..part.len());
        room.ok_or_else(|| refusal("no room for a part"))?.copy_from_slice(&part);
        Ok(part.len() as u32)
    }

    /// Lets the search go on past the checkpoints that were taken and not read.
    #[napi]
    pub fn drop_parts(&mut self) {
        self.inbox.drop_parts();
    }

    /// Stops the work, which then waits for none of its reports to be taken.
    #[napi]
    pub fn abandon(&mut self) {
        self.stop();
        self.inbox = Inbox::default();
    }

    /// Adds to the point, swarm or checkpoint of the start at this place in the coming request.
    #[napi]
    pub fn supply(&mut self, place: u32, length: f64, part: &[f64]) -> Result<()> {
        let values = self.supplied.entry(place as usize).or_default();
        let room = values.try_reserve_exact((length as usize).saturating_sub(values.len()));
        room.map_err(|error| napi::Error::from_reason(format!("no room for a swarm: {error}")))?;
        values.extend_from_slice(part);
        Ok(())
    }

    #[napi]
    pub fn simulate<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            let outcome = simulation::simulate(model, &parse(&request)?, workers, control)?;
            Ok(Outcome(
                outcome.map(|units| units.into_iter().map(Float64Array::new).collect::<Vec<_>>()),
            ))
        })
    }

    #[napi]
    pub fn likelihood<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            let points = likelihood::estimate(model, &parse(&request)?, workers, control)?;
            Ok(points
                .into_iter()
                .map(|point| Outcome(point.map(Replicates::from)))
                .collect::<Vec<_>>())
        })
    }

    #[napi]
    pub fn conditionals<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            Ok(Float64Array::new(conditionals::filter(model, &parse(&request)?, workers, control)?))
        })
    }

    #[napi]
    pub fn appraise<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            Ok(Plain(appraisal::appraise(model, &parse(&request)?, workers, control)?))
        })
    }

    #[napi]
    pub fn exact<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            Ok(Float64Array::new(exact::evaluate(model, &parse(&request)?, workers, control)?))
        })
    }

    #[napi]
    pub fn diagnose<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            let units = diagnosis::diagnose(model, &parse(&request)?, workers, control)?;
            Ok(units
                .into_iter()
                .map(|rows| Outcome(rows.map(Float64Array::new)))
                .collect::<Vec<_>>())
        })
    }

    #[napi]
    pub fn smooth<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            let units = smoothing::smooth(model, &parse(&request)?, workers, control)?;
            Ok(units
                .into_iter()
                .map(|rows| Outcome(rows.map(Float64Array::new)))
                .collect::<Vec<_>>())
        })
    }

    #[napi]
    pub fn project<'env>(
        &self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        self.setup.spawn(env, model, move |model, workers, control| {
            let draws = projection::project(model, &parse(&request)?, workers, control)?;
            Ok(Outcome(draws.map(|all| all.into_iter().map(Float64Array::new).collect::<Vec<_>>())))
        })
    }

    #[napi]
    pub fn search<'env>(
        &mut self,
        env: &'env Env,
        model: String,
        request: String,
    ) -> Result<Object<'env>> {
        let (mut supplied, outbox) =
            (std::mem::take(&mut self.supplied), self.inbox.outbox.clone());
        self.setup.spawn(env, model, move |model, workers, control| {
            let request: search::Request = parse(&request)?;
            for (place, start) in request.starts.iter().enumerate() {
                *start.values() = supplied.remove(&place).unwrap_or_default();
            }
            let report = |report: search::Report| outbox.send(report);
            let starts = search::search(model, &request, workers, control, &report)?;
            Ok(starts.into_iter().map(Outcome).collect::<Vec<_>>())
        })
    }
}
