//! Eight lanes, with AVX-512 F, DQ and VL.

use super::{Backend, inlined, intrinsics};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct Avx512;

impl Avx512 {
    pub fn is_detected() -> bool {
        is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && super::avx2::Avx2::is_detected()
    }
}

#[target_feature(enable = "avx512f,avx512dq,avx512vl,avx2,fma,popcnt")]
#[inline(never)]
fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

type F = __m512d;
type I = __m512i;
type M = __mmask8;

impl Backend for Avx512 {
    const LANES: usize = 8;
    const HAS_TABLES: bool = true;
    type Float = F;
    type Int = I;
    type Flags = M;

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        // SAFETY: `is_detected` covers every feature that `with_features` enables.
        unsafe { with_features(kernel) }
    }

    intrinsics! {
        splat(x: f64) -> F = _mm512_set1_pd(x);
        load(from: &[f64]) -> F = _mm512_loadu_pd(from[..8].as_ptr());
        store(a: F, to: &mut [f64]) -> () = _mm512_storeu_pd(to[..8].as_mut_ptr(), a);
        // Compressing straight to memory is very slow on Zen 4.
        store_packed(a: F, flags: M, to: &mut [f64]) -> () =
            Self::store(_mm512_mask_compress_pd(a, flags, a), to);
        add(a: F, b: F) -> F = _mm512_add_pd(a, b);
        sub(a: F, b: F) -> F = _mm512_sub_pd(a, b);
        mul(a: F, b: F) -> F = _mm512_mul_pd(a, b);
        div(a: F, b: F) -> F = _mm512_div_pd(a, b);
        mul_add(a: F, b: F, c: F) -> F = _mm512_fmadd_pd(a, b, c);
        sqrt(a: F) -> F = _mm512_sqrt_pd(a);
        floor(a: F) -> F = _mm512_roundscale_pd::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(a);
        round(a: F) -> F =
            _mm512_roundscale_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(a);
        min(a: F, b: F) -> F = _mm512_min_pd(a, b);
        max(a: F, b: F) -> F = _mm512_max_pd(a, b);
        lt(a: F, b: F) -> M = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b);
        le(a: F, b: F) -> M = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(a, b);
        eq(a: F, b: F) -> M = _mm512_cmp_pd_mask::<_CMP_EQ_OQ>(a, b);
        select(flags: M, yes: F, no: F) -> F = _mm512_mask_blend_pd(flags, no, yes);
        signs_of_singles(from: &[f32]) -> u32 = _mm256_movemask_ps(_mm256_loadu_ps(from[..8].as_ptr())) as u32;
        look_up(table: &[f64; 16], places: I) -> F =
            _mm512_permutex2var_pd(Self::load(table), places, Self::load(&table[8..]));
        to_bits(a: F) -> I = _mm512_castpd_si512(a);
        from_bits(a: I) -> F = _mm512_castsi512_pd(a);
        int_add(a: I, b: I) -> I = _mm512_add_epi64(a, b);
        int_and(a: I, b: I) -> I = _mm512_and_si512(a, b);
        int_or(a: I, b: I) -> I = _mm512_or_si512(a, b);
        int_xor(a: I, b: I) -> I = _mm512_xor_si512(a, b);
        shift_left(a: I, by: u32) -> I = _mm512_sllv_epi64(a, _mm512_set1_epi64(by.into()));
        shift_right(a: I, by: u32) -> I = _mm512_srlv_epi64(a, _mm512_set1_epi64(by.into()));
    }

    inlined! {
        flags_and(a: M, b: M) -> M = a & b;
        flags_or(a: M, b: M) -> M = a | b;
        flags_not(a: M) -> M = !a;
        flags_bits(a: M) -> u32 = a.into();
    }
}
