//! The variance that each stage adds to a log-likelihood, from one filter: the fewer of a stage's particles
//! have descendants some stages later, the more it adds (Chan and Lai 2013; Olsson and Douc 2019).

use std::collections::VecDeque;

/// In stages, the shortest time that descendants are followed for. The longest is twice that.
const LAG: usize = 6;

/// Where one particle is the ancestor of all, the variance is only known to be large.
const MOST_VARIANCE: f64 = 5.0;

#[derive(Default)]
pub struct Families {
    /// For each stage that has no variance yet: its particles, and those that the next were copied from.
    waiting: VecDeque<(usize, Vec<u32>)>,
    variances: Vec<f64>,
    impossible: Vec<usize>,
}

impl Families {
    pub fn add(&mut self, particles: usize, parents: &[u32], is_possible: bool) {
        if !is_possible {
            self.impossible.push(self.variances.len() + self.waiting.len());
        }
        self.waiting.push_back((particles, parents.to_vec()));
        if self.waiting.len() == 2 * LAG {
            self.settle(LAG);
        }
    }

    pub fn variances(mut self) -> Vec<f64> {
        self.settle(self.waiting.len());
        self.impossible.iter().for_each(|&stage| self.variances[stage] = MOST_VARIANCE);
        self.variances
    }

    /// Gives the oldest of the waiting stages their variances.
    fn settle(&mut self, count: usize) {
        let Some((_, latest)) = self.waiting.back() else { return };
        let (mut descendants, mut onward) = (vec![1u32; latest.len()], vec![0.0]);
        let all = latest.len() as f64;
        for (particles, parents) in self.waiting.iter().rev() {
            let mut own = vec![0; *particles];
            parents
                .iter()
                .zip(descendants)
                .for_each(|(&parent, count)| own[parent as usize] += count);
            let squares: u64 = own.iter().map(|&count| u64::from(count).pow(2)).sum();
            let unrelated = (1.0 - squares as f64 / (all * all)) / (1.0 - 1.0 / *particles as f64);
            onward.push((-libm::log(unrelated)).min(MOST_VARIANCE));
            descendants = own;
        }
        let added = onward.windows(2).rev().map(|pair| pair[1] - pair[0]);
        self.variances.extend(added.take(count));
        self.waiting.drain(..count);
    }
}
