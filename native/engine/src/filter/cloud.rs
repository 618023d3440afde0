use crate::column::{Column, TILE};
use crate::machine::Machine;
use crate::program::Program;
use bytemuck::{cast_slice, cast_slice_mut};
use std::slice::ChunksMut;

/// A filter's particles, tile after tile. A tile holds its carried columns.
pub struct Cloud {
    values: Vec<f64>,
    particles: usize,
    tile_size: usize,
}

impl Cloud {
    pub fn new(particles: usize, columns: usize) -> Self {
        // A model with no states still has tiles to weigh.
        let tile_size = columns.max(1) * TILE;
        Self { values: vec![0.0; particles.div_ceil(TILE) * tile_size], particles, tile_size }
    }

    /// What it holds is of no more use.
    pub fn resize(&mut self, particles: usize) {
        let room = particles.div_ceil(TILE) * self.tile_size;
        self.values.resize(room.max(self.values.len()), 0.0);
        self.particles = particles;
    }

    pub fn tiles_mut(&mut self) -> ChunksMut<'_, f64> {
        self.values.chunks_mut(self.tile_size)
    }

    pub fn column(&self, tile: usize, column: usize) -> &[f64] {
        let particles = TILE.min(self.particles - tile * TILE);
        &self.values[tile * self.tile_size + column * TILE..][..particles]
    }

    pub fn set_column(&mut self, column: usize, values: &[f64]) {
        for (tile, values) in self.values.chunks_mut(self.tile_size).zip(values.chunks(TILE)) {
            tile[column * TILE..][..values.len()].copy_from_slice(values);
        }
    }

    /// Where a particle's first column lies.
    pub fn place(&self, particle: u32) -> usize {
        // As a product of two halves of words, which every instruction set does in vectors.
        (particle / TILE as u32) as usize * (self.tile_size - TILE) as u32 as usize
            + particle as usize
    }

    pub fn gather(&self, column: usize, particles: &[u32], out: &mut [f64]) {
        self.gather_at(column, particles.iter().map(|&particle| self.place(particle)), out);
    }

    pub fn gather_at(&self, column: usize, places: impl Iterator<Item = usize>, out: &mut [f64]) {
        let values = &self.values[column * TILE..];
        out.iter_mut().zip(places).for_each(|(value, place)| *value = values[place]);
    }

    /// Fetches a tile's particles into the machine, and returns how many there are.
    pub fn load_tile(
        &self,
        machine: &mut Machine,
        program: &Program,
        ancestors: &[u32],
        tile: usize,
    ) -> usize {
        let ancestors = &ancestors[tile * TILE..ancestors.len().min((tile + 1) * TILE)];
        let mut places = [0; TILE];
        places
            .iter_mut()
            .zip(ancestors)
            .for_each(|(place, &ancestor)| *place = self.place(ancestor));
        machine.begin_tile(program, ancestors.len());
        machine.load_first(program.carried_columns(), |columns| {
            self.gather_columns(&places[..ancestors.len()], columns);
        });
        ancestors.len()
    }

    /// Fills the columns from the first on. Taking several at once spreads the cost of each place.
    fn gather_columns(&self, places: &[usize], columns: &mut [Box<Column>]) {
        for (group, columns) in columns.chunks_mut(4).enumerate() {
            let values = &self.values[4 * group * TILE..];
            match columns {
                [a] => gather_rows(values, places, [a]),
                [a, b] => gather_rows(values, places, [a, b]),
                [a, b, c] => gather_rows(values, places, [a, b, c]),
                [a, b, c, d] => gather_rows(values, places, [a, b, c, d]),
                _ => {}
            }
        }
    }
}

#[inline(never)]
fn gather_rows<const N: usize>(values: &[f64], places: &[usize], columns: [&mut Column; N]) {
    // As words, since processors move more of those than of floats in a cycle.
    let columns = columns.map(|column| cast_slice_mut::<f64, u64>(&mut column.lanes_mut()[..TILE]));
    let values: &[u64] = cast_slice(values);
    let starts = values.len() - (N - 1) * TILE;
    let sources: [&[u64]; N] = std::array::from_fn(|column| &values[column * TILE..][..starts]);
    for (particle, &place) in places[..places.len().min(TILE)].iter().enumerate() {
        for column in 0..N {
            columns[column][particle] = sources[column][place];
        }
    }
}
