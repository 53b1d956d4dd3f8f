//! The macros that blocks are written with.

/// Declares a rust-hdl `LogicBlock` and its constructor `new` at once, and gives it a `clock` and
/// a `rst` that reach its registers and children by themselves.
///
/// Each field is `name: Type = what it is made from`, and is in scope for those after it.
/// Statements may stand between fields. A field called `latency` makes the block a
/// [`Latency`](super::Latency).
macro_rules! block {
    (
        $(#[doc = $doc:literal])*
        $vis:vis struct $name:ident $(<$life:lifetime>)? ($($parameter:tt)*) { $($body:tt)* }
    ) => {
        $crate::hdl::prelude::block!(@read
            [[$($doc)*] $vis $name [$($life)?] ($($parameter)*)] [] [] $($body)*);
    };

    (@read $head:tt $fields:tt $steps:tt
        $(#[doc = $doc:literal])* $vis:vis $field:ident: Option<$type:ty> = $($rest:tt)*
    ) => {
        $crate::hdl::prelude::block!(@read $head $fields $steps
            $(#[doc = $doc])* $vis $field: $crate::hdl::Optional<$type> = $($rest)*);
    };
    (@read $head:tt [$($fields:tt)*] [$($steps:tt)*]
        $(#[doc = $doc:literal])* $vis:vis $field:ident: $type:ty $(= $from:expr)?, $($rest:tt)*
    ) => {
        $crate::hdl::prelude::block!(@read $head
            [$($fields)* [[$($doc)*] $vis $field: $type]]
            [$($steps)* let $field: $type = $crate::hdl::field::MadeFrom::made_from(
                $crate::hdl::prelude::block!(@or_nothing $($from)?));]
            $($rest)*);
    };
    (@read $head:tt $fields:tt [$($steps:tt)*] $statement:stmt; $($rest:tt)*) => {
        $crate::hdl::prelude::block!(@read $head $fields [$($steps)* $statement] $($rest)*);
    };
    (@read
        [[$($doc:literal)*] $vis:vis $name:ident [$($life:lifetime)?] ($($parameter:tt)*)]
        [$([[$($field_doc:literal)*] $field_vis:vis $field:ident: $type:ty])*]
        [$($steps:tt)*]
    ) => {
        $(#[doc = $doc])*
        #[derive(LogicBlock)]
        $vis struct $name {
            pub clock: $crate::hdl::ClockIn,
            pub rst: $crate::hdl::Reset,
            $($(#[doc = $field_doc])* $field_vis $field: $type,)*
        }

        impl $name {
            $vis fn new<$($life)?>($($parameter)*) -> Self {
                $($steps)*
                let mut block = Self { clock: Default::default(), rst: Default::default(), $($field),* };
                $crate::hdl::Hardware::adopt_fields(&mut block);
                block
            }
        }

        impl $crate::hdl::Hardware for $name {
            fn title(&self) -> (&'static str, &'static str) {
                (stringify!($name), concat!($($doc, "\n"),*))
            }

            fn domain(&mut self) -> (&mut $crate::hdl::ClockIn, &mut $crate::hdl::Reset) {
                (&mut self.clock, &mut self.rst)
            }

            fn fields(&self) -> Vec<$crate::hdl::field::Declared<'_>> {
                vec![$((stringify!($field), concat!($($field_doc, "\n"),*), &self.$field)),*]
            }

            fn each_field(&mut self, visit: &mut $crate::hdl::field::FieldVisitor) {
                $(visit(stringify!($field), &mut self.$field);)*
            }
        }

        impl $crate::hdl::field::MadeFrom<Self> for $name {
            fn made_from(block: Self) -> Self {
                block
            }
        }

        $($crate::hdl::prelude::block!(@latency $name $field);)*
    };

    (@or_nothing) => { () };
    (@or_nothing $from:expr) => { $from };

    (@latency $name:ident latency) => {
        impl $crate::hdl::Latency for $name {
            fn latency(&self) -> usize {
                self.latency
            }
        }
    };
    (@latency $name:ident $other:ident) => {};
}
pub(crate) use block;

/// Declares a struct of `usize`s and `bool`s that can be a field of a block, as for a list of
/// connections.
macro_rules! record {
    (
        $(#[doc = $doc:literal])*
        $vis:vis struct $name:ident {
            $($(#[doc = $field_doc:literal])* $field:ident: $type:ty,)+
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy)]
        $vis struct $name {
            $($(#[doc = $field_doc])* $vis $field: $type,)+
        }

        impl $crate::hdl::field::Field for $name {
            fn declare<'a>(
                &'a self,
                path: &str,
                _: &'static str,
                scope: &mut $crate::hdl::field::Scope<'a>,
            ) {
                $(self.$field.declare(&[path, stringify!($field)].join("$"), "", scope);)+
            }
        }

        impl $crate::hdl::field::MadeFrom<Self> for $name {
            fn made_from(record: Self) -> Self {
                record
            }
        }

        impl $crate::hdl::Fixed for $name {}
    };
}
pub(crate) use record;

/// Puts registers and children on another clock than their block's.
macro_rules! clock {
    ($this:ident, $clock:ident, $($child:ident $([$index:expr])?),+ $(,)?) => {
        $($this.$child$([$index])?.clock.next = $this.$clock.val();)+
    };
}
pub(crate) use clock;

/// A comment for the Verilog.
macro_rules! comment {
    ($text:literal) => {};
}
pub(crate) use comment;
