//! The particles of one time that those of a later time descend from. They are a sample of that time's
//! state given the later data too, which is the fixed-lag smoother of Kitagawa (1996), with the lag
//! chosen as the sample thins.

/// A lineage stops before it has under this share of the particles, or the second once it is `USUAL_LAG` old.
const FEWEST: [f64; 2] = [0.01, 0.1];
const USUAL_LAG: usize = 8;

/// Bounds the memory that the times in waiting take.
const LONGEST_LAG: usize = 100;

pub struct Lineage {
    /// For each particle of the latest time. Systematic resampling keeps them in order.
    pub ancestors: Vec<u32>,
    /// The particles that there were at its own time.
    pub founders: usize,
    /// How many later times it has been followed through.
    pub lag: usize,
    pub is_open: bool,
}

impl Lineage {
    /// Of the resampled particles. `parents` are theirs, so copies of one count once.
    pub fn new(parents: &[u32]) -> Self {
        let mut ancestors = Vec::with_capacity(parents.len());
        for copies in parents.chunk_by(|a, b| a == b) {
            ancestors.resize(ancestors.len() + copies.len(), ancestors.len() as u32);
        }
        Self { ancestors, founders: parents.len(), lag: 0, is_open: true }
    }

    pub fn distinct(&self) -> usize {
        count_distinct(&self.ancestors)
    }

    /// Follows it through one more resampling, or closes it if too few of the filter's usual `particles` would be left.
    pub fn follow(&mut self, parents: &[u32], particles: usize) {
        if !self.is_open {
            return;
        }
        let next: Vec<_> = parents.iter().map(|&parent| self.ancestors[parent as usize]).collect();
        let fewest = FEWEST[usize::from(self.lag >= USUAL_LAG)] * particles as f64;
        self.is_open = self.lag < LONGEST_LAG && count_distinct(&next) as f64 >= fewest;
        if self.is_open {
            self.ancestors = next;
            self.lag += 1;
        }
    }
}

fn count_distinct(ancestors: &[u32]) -> usize {
    ancestors.chunk_by(|a, b| a == b).count()
}
