//! Algorithm 1 of Wheeler, Abkemeier and Ionides, "Iterating marginalized Bayes maps for likelihood
//! maximization with application to nonlinear panel models".

use super::lineage::Lineage;
use super::progress::Progress;
use super::{Method, Request, Walk};
use crate::control::{Control, Meter};
use crate::fault::{Halt, Losses};
use crate::filter::{Filter, Perturbation, Tolerance};
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;

/// What an observation that no particle explains adds to the trace, which is only a diagnostic. As in
/// pomp, it is about the logarithm of the least number that a double holds.
const UNEXPLAINED: f64 = -700.0;

/// One start's search.
pub struct Search<'a> {
    model: &'a Model,
    request: &'a Request,
    key: Key,
    control: &'a Control,
    meter: Meter<'a>,
    filter: Filter<'a>,
    /// In the units that have been finished since this was last taken.
    pub losses: Option<Losses>,
}

impl<'a> Search<'a> {
    pub fn new(
        model: &'a Model,
        request: &'a Request,
        start: usize,
        workers: &'a Workers,
        control: &'a Control,
        work: u64,
    ) -> Self {
        let key = Key::new(request.seed).serving(Purpose::Search).with(start);
        let filter =
            Filter::new(workers, &model.program, request.particles as usize, Tolerance::Faults);
        Self { model, request, key, control, meter: control.meter(work), filter, losses: None }
    }

    /// Carries a pass over the panel on to its end, or until `is_due` says that it should be saved.
    /// However it returns, `progress` stands between two units.
    pub fn iterate(
        &mut self,
        progress: &mut Progress,
        is_due: impl Fn() -> bool,
    ) -> Result<(), Halt> {
        let first = progress.unit_logliks.len();
        // Marginalizing is simply leaving the other units' parameters where they are.
        let mut lineage = (self.request.method == Method::Pif)
            .then(|| Lineage::new(progress.swarm.particles(), first));
        let mut result = Ok(());
        for u in first..self.model.units.len() {
            result = self.filter_unit(progress, u, lineage.as_mut());
            if result.is_err() || is_due() {
                break;
            }
        }
        if let Some(lineage) = lineage {
            lineage.settle(&mut progress.swarm, self.model.units.len());
        }
        result
    }

    fn filter_unit(
        &mut self,
        progress: &mut Progress,
        u: usize,
        mut lineage: Option<&mut Lineage>,
    ) -> Result<(), Halt> {
        let (program, unit, m) = (&self.model.program, &self.model.units[u], progress.iteration);
        let key = self.key.with(m).named(&unit.name);
        let scene = Scene { program, unit, inputs: &[], key, control: self.control };
        if let Some(lineage) = &mut lineage {
            lineage.visit(&mut progress.swarm);
        }
        // Making a huge swarm takes long, and so does copying it.
        self.control.check()?;
        self.filter.set_parameters(progress.swarm.columns(u));
        let hold = self.request.hold.as_ref().filter(|hold| hold.unit.is_none_or(|held| held == u));
        self.filter.tether = hold.map(|hold| &hold.tether);
        let (mut loglik, mut sums) = (0.0, vec![0.0; program.swarm_columns()]);
        for n in 0..unit.times.len() {
            let perturbations = self.perturbations(m, n, unit.times.len());
            loglik += self.filter.assimilate(scene, n, &perturbations)?.unwrap_or(UNEXPLAINED);
            self.filter.add_parameter_means(&mut sums);
            if let Some(lineage) = &mut lineage {
                lineage.descend(self.filter.ancestors());
            }
            self.meter.advance(unit.interval(program, n).work());
        }
        self.filter.get_parameters(progress.swarm.columns_mut(u));
        if let Some(lineage) = lineage {
            lineage.leave();
        }
        Losses::add(&mut self.losses, self.filter.losses.take());
        progress.end_unit(self.model, loglik, &sums);
        Ok(())
    }

    /// The steps before observation n, counted from 0, of a unit with that many.
    fn perturbations(&self, m: usize, n: usize, observations: usize) -> Vec<Perturbation> {
        let cooled = self.request.cooling.factor(m, n + 1, observations);
        let held = self.filter.tether.map(|tether| tether.column);
        let step = |(column, &Walk { sd, is_initial, bounds })| Perturbation {
            sd: if is_initial && n > 0 || held == Some(column) { 0.0 } else { sd * cooled },
            bounds,
        };
        self.request.walks.iter().enumerate().map(step).collect()
    }
}
