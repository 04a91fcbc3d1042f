//! The macro behind the tables of keywords and of built-in functions.

/// Declares an enum whose variants each have a name and one more property.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $property:ident: $kind:ty { $($variant:ident $name:literal $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type { $($variant,)* }

        impl $type {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn $property(self) -> $kind {
                match self { $(Self::$variant => $value,)* }
            }
        }
    };
}

pub(super) use named;
