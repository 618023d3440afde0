//! The engine's results as JavaScript values.

use napi::bindgen_prelude::{Env, Float64Array, Object, Result, ToNapiValue};
use napi::sys::{napi_env, napi_value};
use napi_derive::napi;
use panelfit_engine::{Fault, Losses, likelihood};
use serde::Serialize;

#[napi(object, object_from_js = false)]
pub struct Replicates {
    pub logliks: Float64Array,
    pub guided: Vec<bool>,
    pub impossible: Plain<Vec<Fault>>,
    pub losses: Plain<Option<Losses>>,
}

impl From<likelihood::Replicates> for Replicates {
    fn from(replicates: likelihood::Replicates) -> Self {
        Self {
            logliks: Float64Array::new(replicates.logliks),
            guided: replicates.guided,
            impossible: Plain(replicates.impossible),
            losses: Plain(replicates.losses),
        }
    }
}

/// Converted field by field, since JSON would lose the NaN and infinities that faults report.
pub struct Plain<T>(pub T);

impl<T: Serialize> ToNapiValue for Plain<T> {
    unsafe fn to_napi_value(env: napi_env, plain: Self) -> Result<napi_value> {
        let wrapper = Env::from_raw(env);
        let value = wrapper.to_js_value(&plain.0)?;
        // SAFETY: the caller vouches for `env`, in which the value was just made.
        unsafe { ToNapiValue::to_napi_value(env, value) }
    }
}

/// `{ value }` or `{ fault }`.
pub struct Outcome<T>(pub std::result::Result<T, Fault>);

impl<T: ToNapiValue> ToNapiValue for Outcome<T> {
    unsafe fn to_napi_value(env: napi_env, outcome: Self) -> Result<napi_value> {
        let mut object = Object::new(&Env::from_raw(env))?;
        match outcome.0 {
            Ok(value) => object.set("value", value)?,
            Err(fault) => object.set("fault", Plain(fault))?,
        }
        // SAFETY: the caller vouches for `env`, in which the object was just made.
        unsafe { ToNapiValue::to_napi_value(env, object) }
    }
}
