//! `random-number-generator`. Its numbers follow from the seed alone, so that a report can be repeated.

use std::rc::Rc;

use super::{joined, maps, math};
use crate::value::datatype::Builtin;
use crate::value::{Atom, Closure, Code, FunctionKind, Native, Outcome, Value, held};
use crate::xpath::two::sequences::atomised;
use crate::xpath::two::string;

pub fn unseeded<'a>() -> Outcome<'a> {
    generator(&Value::EMPTY)
}

pub fn generator<'a>(seed: &Value<'a>) -> Outcome<'a> {
    let state = state_of(seed)?;
    let next_seed = Ok(Atom::Binary(Builtin::HexBinary, Rc::new(state.to_be_bytes())).into());
    let function = |arity, signature, native: Native<'a>| {
        let code = Code { definition: 0, arity, name: None, signature: Some(signature) };
        let captured = vec![Outcome::clone(&next_seed)];
        FunctionKind::Closure(Closure { code, captured, native: Some(native) }).into_value()
    };
    maps::construct(&[
        &"number".into(),
        &math::double((state >> 11) as f64 / (1_u64 << 53) as f64),
        &"next".into(),
        &function(0, "function(map(string,item()))", |all| generator(held(all[0])?))?,
        &"permute".into(),
        &function(1, "function(item()*,item()*)", |all| shuffled(held(all[0])?, held(all[1])?))?,
    ])
}

fn shuffled<'a>(seed: &Value<'a>, items: &Value<'a>) -> Outcome<'a> {
    let (mut state, mut all) = (state_of(seed)?, items.items().to_vec());
    for last in (1..all.len()).rev() {
        state = mixed(state);
        all.swap(last, (state % (last as u64 + 1)) as usize);
    }
    joined(all.into_iter().map(Ok))
}

fn state_of<'a>(seed: &Value<'a>) -> Outcome<'a, u64> {
    Ok(string(&atomised(seed)?)?
        .bytes()
        .fold(mixed(0), |state, byte| mixed(state ^ u64::from(byte))))
}

/// A step of SplitMix64.
fn mixed(state: u64) -> u64 {
    let state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let state = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ state >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ state >> 31
}
