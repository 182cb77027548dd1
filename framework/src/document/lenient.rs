//! Stands between a parser and a type, so that keys and keywords may be in any case and a mistake has a
//! path. It also ends a small YAML file whose aliases stand for a huge one.
//!
//! `serde_path_to_error` would find the path too. But each wrapper is compiled anew for every type that is read, and a
//! second one makes the routing crate much slower to build.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor,
};

use super::trail::Trail;
use super::{Path, Segment};

/// Text counts as one more item for each this many bytes.
const BYTES_AN_ITEM: usize = 64;

/// Reads a `T` of at most `max_items` items. An error comes with its path.
pub(super) fn read<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    input: D,
    max_items: usize,
) -> Result<T, (Path, D::Error)> {
    read_seed(PhantomData, input, max_items)
}

pub(super) fn read_seed<'de, S: DeserializeSeed<'de>, D: Deserializer<'de>>(
    seed: S,
    input: D,
    max_items: usize,
) -> Result<S::Value, (Path, D::Error)> {
    let trail = Trail::new(max_items);
    seed.deserialize(Lenient::new(input, &trail)).map_err(|error| (trail.into_path(), error))
}

/// Wraps a deserializer, and in turn each visitor, seed and enum that passes through it.
struct Lenient<'a, T> {
    inner: T,
    trail: &'a Trail,
}

impl<'a, T> Lenient<'a, T> {
    fn new(inner: T, trail: &'a Trail) -> Self {
        Self { inner, trail }
    }
}

macro_rules! forward_requests {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, D::Error> {
            self.inner.$method($($argument,)* Lenient::new(visitor, self.trail))
        }
    )*};
}

type Names = &'static [&'static str];

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Lenient<'_, D> {
    type Error = D::Error;

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_identifier(LowerCase(Lenient::new(visitor, self.trail)))
    }

    forward_requests! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_str() deserialize_string() deserialize_bytes() deserialize_byte_buf()
        deserialize_option() deserialize_unit() deserialize_seq() deserialize_map()
        deserialize_ignored_any() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: Names)
        deserialize_enum(name: &'static str, variants: Names)
    }
}

macro_rules! forward_values {
    ($($method:ident($($value:ident: $type:ty)?))*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<V::Value, E> {
            $(self.trail.see(&$value);)?
            self.inner.$method($($value)?)
        }
    )*};
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Lenient<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.inner.expecting(f)
    }

    forward_values! {
        visit_bool(value: bool) visit_i64(value: i64) visit_u64(value: u64) visit_f64(value: f64)
        visit_i128(value: i128) visit_u128(value: u128)
        visit_none() visit_unit()
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<V::Value, E> {
        self.trail.see(&value);
        self.trail.spend(value.len() / BYTES_AN_ITEM)?;
        self.inner.visit_str(value)
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<V::Value, D::Error> {
        self.inner.visit_some(Lenient::new(input, self.trail))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, input: D) -> Result<V::Value, D::Error> {
        self.inner.visit_newtype_struct(Lenient::new(input, self.trail))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<V::Value, A::Error> {
        self.trail.take_key();
        self.inner.visit_seq(List { inner: list, trail: self.trail, index: 0 })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(Map { inner: map, trail: self.trail, key: None })
    }

    fn visit_enum<A: EnumAccess<'de>>(self, choice: A) -> Result<V::Value, A::Error> {
        self.inner.visit_enum(Lenient::new(choice, self.trail))
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Lenient<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<S::Value, D::Error> {
        self.inner.deserialize(Lenient::new(input, self.trail))
    }
}

struct List<'a, A> {
    inner: A,
    trail: &'a Trail,
    /// That of the next item.
    index: usize,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for List<'_, A> {
    type Error = A::Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.trail.spend(1)?;
        let item = self.inner.next_element_seed(Lenient::new(seed, self.trail));
        if item.is_err() {
            self.trail.leave(Some(Segment::Index(self.index)));
        }
        self.index += 1;
        item
    }
}

struct Map<'a, A> {
    inner: A,
    trail: &'a Trail,
    /// That of the next value.
    key: Option<String>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Map<'_, A> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        self.trail.await_key();
        let key = self.inner.next_key_seed(Lenient::new(seed, self.trail));
        self.key = self.trail.take_key();
        if key.is_err() {
            self.trail.leave(self.key.take().map(Segment::Key));
        }
        key
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.trail.spend(1)?;
        let value = self.inner.next_value_seed(Lenient::new(seed, self.trail));
        if value.is_err() {
            self.trail.leave(self.key.take().map(Segment::Key));
        }
        value
    }
}

impl<'de, A: EnumAccess<'de>> EnumAccess<'de> for Lenient<'_, A> {
    type Error = A::Error;
    type Variant = A::Variant;

    fn variant_seed<S: DeserializeSeed<'de>>(
        self,
        seed: S,
    ) -> Result<(S::Value, A::Variant), A::Error> {
        self.inner.variant_seed(Lenient::new(seed, self.trail))
    }
}

struct LowerCase<'a, V>(Lenient<'a, V>);

impl<'de, V: Visitor<'de>> Visitor<'de> for LowerCase<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<V::Value, E> {
        let Lenient { inner, trail } = self.0;
        trail.see(&name);
        match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            true => inner.visit_str(&name.to_ascii_lowercase()),
            false => inner.visit_str(name),
        }
    }
}
