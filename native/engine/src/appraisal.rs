//! Whether looking ahead pays in some units, for whoever has many filters of them to run.

use crate::control::Control;
use crate::fault::{Error, require};
pub use crate::guide::Appraisal;
use crate::guide::learn_for;
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    /// Those of all the filters that are to come, in each unit.
    pub particles: f64,
    pub sites: Vec<Site>,
}

/// Where a guide is learned.
#[derive(Deserialize)]
pub struct Site {
    pub unit: usize,
    pub inputs: Vec<f64>,
    /// Sites of one unit that are given the same share their random numbers.
    pub stream: Vec<usize>,
}

impl Site {
    pub(crate) fn validate(&self, model: &Model) -> Result<(), Error> {
        let is_valid = self.unit < model.units.len() && self.inputs.len() == model.program.inputs;
        require(is_valid, "a filter needs a unit and inputs")
    }

    pub(crate) fn scene<'a>(
        &'a self,
        model: &'a Model,
        seed: u64,
        control: &'a Control,
    ) -> Scene<'a> {
        let unit = &model.units[self.unit];
        let key = Key::new(seed).serving(Purpose::Climbing);
        let key = self.stream.iter().fold(key, |key, &index| key.with(index)).named(&unit.name);
        Scene { program: &model.program, unit, inputs: &self.inputs, key, control }
    }
}

/// Nothing for a site where no guide can be learned, or where that would be too much of the work.
pub fn appraise(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<Option<Appraisal>>, Error> {
    model.validate()?;
    request.sites.iter().try_for_each(|site| site.validate(model))?;
    let appraisals = workers.map_jobs(request.sites.len(), |index| {
        let scene = request.sites[index].scene(model, request.seed, control);
        Ok(learn_for(scene, request.particles, workers)?.map(|(_, appraisal)| appraisal))
    });
    appraisals.into_iter().collect()
}
