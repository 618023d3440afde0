//! A run of arithmetic, with the value so far kept in the processor's registers.

use super::functions::exact;
use crate::column::{Column, Known, Lookout, TILE, View};
use crate::math::Divisor;
use crate::program::{Function, Link, MOST_LINKS, Register};
use crate::simd::portable::Portable;
use crate::simd::{Backend, Vector};
use arrayvec::ArrayVec;

/// Vectors to a block. Each step is looked up once for all of them.
const BLOCK: usize = 4;

pub struct Chain<'a> {
    pub links: &'a [Link],
    pub args: &'a [Register],
    pub registers: &'a [Box<Column>],
}

/// A link with its operands found. One that all particles share is a number.
#[derive(Clone, Copy)]
enum Step<'a> {
    Start(&'a Column),
    StartAt(f64),
    Add(&'a Column),
    Sub(&'a Column),
    Mul(&'a Column),
    Div(&'a Column),
    Min(&'a Column),
    Max(&'a Column),
    SubFrom(&'a Column),
    DivInto(&'a Column),
    AddNumber(f64),
    MulNumber(f64),
    DivNumber(f64),
    MinNumber(f64),
    MaxNumber(f64),
    SubFromNumber(f64),
    DivIntoNumber(f64),
    AddProduct(&'a Column, &'a Column),
    SubProduct(&'a Column, &'a Column),
    AddMultiple(&'a Column, f64),
    /// A term of a sum over a contact matrix.
    AddMultipleOver(&'a Column, f64, Divisor),
    /// The division takes so long that the operands may as well be read the general way.
    AddQuotient([&'a Column; 3]),
}

impl<'a> Chain<'a> {
    /// The result, if all particles share every operand.
    #[inline(always)]
    pub fn on_numbers(&self) -> Option<f64> {
        let mut numbers = self.args.iter().map(|&arg| self.registers[arg].number());
        let mut next = || numbers.next().flatten().map(Vector::<Portable>::splat);
        let mut v = next()?;
        for link in self.links {
            v = match link {
                Link::Add => v + next()?,
                Link::Sub => v - next()?,
                Link::Mul => v * next()?,
                Link::Div => v / next()?,
                Link::Min => least(v, next()?),
                Link::Max => most(v, next()?),
                Link::SubFrom => next()? - v,
                Link::DivInto => next()? / v,
                Link::Neg => -v,
                Link::AddProduct => v + next()? * next()?,
                Link::SubProduct => v - next()? * next()?,
                Link::AddQuotient => v + next()? * next()? / next()?,
            };
        }
        Some(v.first())
    }

    pub(super) fn run<S: Backend>(&self, out: &mut Column, len: usize) {
        let mut is_quickened = false;
        self.run_with::<S>(out, len, |value| {
            Divisor::new::<S>(value).inspect(|_| is_quickened = true)
        });
        // The NaN may stand for an infinite quotient.
        if is_quickened && out.known() == Known::Nothing {
            self.run_plainly::<S>(out, len);
        }
    }

    #[cold]
    fn run_plainly<S: Backend>(&self, out: &mut Column, len: usize) {
        self.run_with::<S>(out, len, |_| None);
    }

    #[inline(always)]
    fn run_with<S: Backend>(
        &self,
        out: &mut Column,
        len: usize,
        mut divisor: impl FnMut(f64) -> Option<Divisor>,
    ) {
        let mut steps = ArrayVec::<Step, { MOST_LINKS + 1 }>::new();
        let mut columns = self.args.iter().map(|&arg| &*self.registers[arg]);
        let mut next = || columns.next().unwrap_or(&self.registers[0]);
        let first = next();
        steps.push(first.number().map_or(Step::Start(first), Step::StartAt));
        for &link in self.links {
            steps.push(Step::of(link, &mut next, &mut divisor));
        }
        S::enter(
            #[inline(always)]
            || {
                let mut lookout = Lookout::<S>::new();
                out.lanes_mut();
                for at in (0..len.min(TILE)).step_by(BLOCK * S::LANES) {
                    let at = at & (TILE - BLOCK * S::LANES);
                    let block = on_block::<S>(&steps, at);
                    for (index, vector) in block.into_iter().enumerate() {
                        out.write(at + index * S::LANES, vector);
                    }
                    lookout.see_all(block);
                }
                out.vouch(lookout.known());
            },
        );
    }
}

impl<'a> Step<'a> {
    #[inline(always)]
    fn of(
        link: Link,
        mut next: impl FnMut() -> &'a Column,
        divisor: impl FnOnce(f64) -> Option<Divisor>,
    ) -> Self {
        let mut either = |on_number: fn(f64) -> Self, on_column: fn(&'a Column) -> Self| {
            let column = next();
            column.number().map_or(on_column(column), on_number)
        };
        match link {
            Link::Add => either(Self::AddNumber, Self::Add),
            Link::Sub => either(|a| Self::AddNumber(-a), Self::Sub),
            Link::Mul => either(Self::MulNumber, Self::Mul),
            Link::Div => either(Self::DivNumber, Self::Div),
            Link::Min => either(Self::MinNumber, Self::Min),
            Link::Max => either(Self::MaxNumber, Self::Max),
            Link::SubFrom => either(Self::SubFromNumber, Self::SubFrom),
            Link::DivInto => either(Self::DivIntoNumber, Self::DivInto),
            Link::Neg => Self::MulNumber(-1.0),
            Link::AddProduct | Link::SubProduct => {
                let (a, b, sign) =
                    (next(), next(), if link == Link::AddProduct { 1.0 } else { -1.0 });
                match (a.number(), b.number()) {
                    (Some(a), Some(b)) => Self::AddNumber(sign * a * b),
                    (Some(a), None) => Self::AddMultiple(b, sign * a),
                    (None, Some(b)) => Self::AddMultiple(a, sign * b),
                    (None, None) if link == Link::AddProduct => Self::AddProduct(a, b),
                    (None, None) => Self::SubProduct(a, b),
                }
            }
            Link::AddQuotient => {
                let (a, b, c) = (next(), next(), next());
                let (column, factor) = if a.is_shared() { (b, a) } else { (a, b) };
                if !column.is_shared()
                    && let Some(factor) = factor.number()
                    && let Some(divisor) = c.number().and_then(divisor)
                {
                    return Self::AddMultipleOver(column, factor, divisor);
                }
                Self::AddQuotient([a, b, c])
            }
        }
    }
}

#[inline(always)]
fn on_block<S: Backend>(steps: &[Step], at: usize) -> [Vector<S>; BLOCK] {
    let mut block = [Vector::<S>::splat(0.0); BLOCK];
    macro_rules! each {
        (|$v:pat_param $(, $column:ident)*| $result:expr) => {
            for (_index, value) in block.iter_mut().enumerate() {
                $(let $column = Vector::<S>::load(&$column.lanes()[at + _index * S::LANES..]);)*
                let $v = *value;
                *value = $result;
            }
        };
    }
    for step in steps {
        match *step {
            Step::Start(a) => each!(|_, a| a),
            Step::StartAt(a) => each!(|_| Vector::splat(a)),
            Step::Add(a) => each!(|v, a| v + a),
            Step::Sub(a) => each!(|v, a| v - a),
            Step::Mul(a) => each!(|v, a| v * a),
            Step::Div(a) => each!(|v, a| v / a),
            Step::Min(a) => each!(|v, a| least(v, a)),
            Step::Max(a) => each!(|v, a| most(v, a)),
            Step::SubFrom(a) => each!(|v, a| a - v),
            Step::DivInto(a) => each!(|v, a| a / v),
            Step::AddNumber(a) => each!(|v| v + a),
            Step::MulNumber(a) => each!(|v| v * a),
            Step::DivNumber(a) => each!(|v| v / a),
            Step::MinNumber(a) => each!(|v| least(v, Vector::splat(a))),
            Step::MaxNumber(a) => each!(|v| most(v, Vector::splat(a))),
            Step::SubFromNumber(a) => each!(|v| a - v),
            Step::DivIntoNumber(a) => each!(|v| a / v),
            Step::AddProduct(a, b) => each!(|v, a, b| v + a * b),
            Step::SubProduct(a, b) => each!(|v, a, b| v - a * b),
            Step::AddMultiple(a, factor) => each!(|v, a| v + a * factor),
            Step::AddMultipleOver(a, factor, c) => each!(|v, a| v + c.divide(a * factor)),
            Step::AddQuotient([a, b, c]) => {
                let [a, b, c]: [View; 3] = [a.view(), b.view(), c.view()];
                for (index, value) in block.iter_mut().enumerate() {
                    let at = at + index * S::LANES;
                    *value = *value + a.read::<S>(at) * b.read(at) / c.read(at);
                }
            }
        }
    }
    block
}

#[inline(always)]
fn least<S: Backend>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    exact(Function::Min, a, b, b).unwrap_or(a)
}

#[inline(always)]
fn most<S: Backend>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    exact(Function::Max, a, b, b).unwrap_or(a)
}
