//! Four lanes, with AVX2 and FMA.

use super::{Backend, intrinsics};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx2;

impl Avx2 {
    pub fn is_detected() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("popcnt")
    }
}

#[target_feature(enable = "avx2,fma,popcnt")]
#[inline(never)]
fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// For each set of flags, the 32-bit halves of the flagged lanes, in order.
static PACKING: [[i32; 8]; 16] = {
    let mut table = [[0; 8]; 16];
    let mut flags = 0;
    while flags < 16 {
        let (mut lane, mut packed) = (0, 0);
        while lane < 4 {
            if flags >> lane & 1 == 1 {
                table[flags][2 * packed] = 2 * lane;
                table[flags][2 * packed + 1] = 2 * lane + 1;
                packed += 1;
            }
            lane += 1;
        }
        flags += 1;
    }
    table
};

type F = __m256d;
type I = __m256i;

impl Backend for Avx2 {
    const LANES: usize = 4;
    type Float = F;
    type Int = I;
    type Flags = F;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        // SAFETY: `is_detected` covers every feature that `with_features` enables.
        unsafe { with_features(kernel) }
    }

    intrinsics! {
        splat(x: f64) -> F = _mm256_set1_pd(x);
        load(from: &[f64]) -> F = _mm256_loadu_pd(from[..4].as_ptr());
        store(a: F, to: &mut [f64]) -> () = _mm256_storeu_pd(to[..4].as_mut_ptr(), a);
        store_packed(a: F, flags: F, to: &mut [f64]) -> () = {
            let order = &PACKING[Self::flags_bits(flags) as usize];
            let order = _mm256_loadu_si256(order.as_ptr().cast());
            Self::store(_mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(a), order)), to)
        };
        add(a: F, b: F) -> F = _mm256_add_pd(a, b);
        sub(a: F, b: F) -> F = _mm256_sub_pd(a, b);
        mul(a: F, b: F) -> F = _mm256_mul_pd(a, b);
        div(a: F, b: F) -> F = _mm256_div_pd(a, b);
        mul_add(a: F, b: F, c: F) -> F = _mm256_fmadd_pd(a, b, c);
        sqrt(a: F) -> F = _mm256_sqrt_pd(a);
        floor(a: F) -> F = _mm256_floor_pd(a);
        round(a: F) -> F = _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(a);
        min(a: F, b: F) -> F = _mm256_min_pd(a, b);
        max(a: F, b: F) -> F = _mm256_max_pd(a, b);
        lt(a: F, b: F) -> F = _mm256_cmp_pd::<_CMP_LT_OQ>(a, b);
        le(a: F, b: F) -> F = _mm256_cmp_pd::<_CMP_LE_OQ>(a, b);
        eq(a: F, b: F) -> F = _mm256_cmp_pd::<_CMP_EQ_OQ>(a, b);
        select(flags: F, yes: F, no: F) -> F = _mm256_blendv_pd(no, yes, flags);
        flags_and(a: F, b: F) -> F = _mm256_and_pd(a, b);
        flags_or(a: F, b: F) -> F = _mm256_or_pd(a, b);
        flags_not(a: F) -> F = _mm256_xor_pd(a, _mm256_castsi256_pd(_mm256_set1_epi64x(-1)));
        flags_bits(a: F) -> u32 = _mm256_movemask_pd(a) as u32;
        flags_any(a: F) -> bool = _mm256_testz_pd(a, a) == 0;
        flags_all(a: F) -> bool = _mm256_testc_pd(a, _mm256_set1_pd(-1.0)) == 1;
        signs_of_singles(from: &[f32]) -> u32 = _mm_movemask_ps(_mm_loadu_ps(from[..4].as_ptr())) as u32;
        to_bits(a: F) -> I = _mm256_castpd_si256(a);
        from_bits(a: I) -> F = _mm256_castsi256_pd(a);
        int_add(a: I, b: I) -> I = _mm256_add_epi64(a, b);
        int_and(a: I, b: I) -> I = _mm256_and_si256(a, b);
        int_or(a: I, b: I) -> I = _mm256_or_si256(a, b);
        int_xor(a: I, b: I) -> I = _mm256_xor_si256(a, b);
        shift_left(a: I, by: u32) -> I = _mm256_sllv_epi64(a, _mm256_set1_epi64x(by.into()));
        shift_right(a: I, by: u32) -> I = _mm256_srlv_epi64(a, _mm256_set1_epi64x(by.into()));
    }
}
