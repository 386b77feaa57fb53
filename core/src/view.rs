//! Names for words of the workspace.
//!
//! The caller's buffer holds `f32`, and without `unsafe` it cannot be cast to a struct. What is kept
//! for each sensor or series is therefore a row of words, and a *view* gives each word its name.

/// Declares a struct whose fields are the words of one row, in order. `read` copies a row, and `edit`
/// borrows each of its words.
macro_rules! view {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field:ident,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy)]
        $visibility struct $name<T = f32> {
            $($(#[$field_meta])* pub $field: T,)*
        }

        // A view that is only read, or only edited, leaves the other function unused.
        #[allow(dead_code)]
        impl $name {
            pub const WORDS: usize = [$(stringify!($field)),*].len();

            #[inline(always)]
            pub fn read(&[$($field),*]: &[f32; $name::WORDS]) -> Self {
                Self { $($field),* }
            }

            #[inline(always)]
            pub fn edit([$($field),*]: &mut [f32; $name::WORDS]) -> $name<&mut f32> {
                $name { $($field),* }
            }
        }
    };
}

pub(crate) use view;
