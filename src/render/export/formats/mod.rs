//! The export formats, and the one table of what each of them is.
//!
//! To add a format, write a file here that defines a [`Typesetter`], declare its module, and give it a row in the
//! table. Every command then writes it, since they all print through a `Document`.

pub(super) mod html;
mod latex;
mod markdown;
mod math;
mod picture;
pub(super) mod text;
mod typesetter;
mod typst;

pub(super) use typesetter::{GraphStyle, Typesetter};

/// Makes the enum, and a `match` for each column.
macro_rules! formats {
    ($($variant:ident => $name:literal, $extension:expr, $typesetter:expr;)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        pub enum Format {
            #[default]
            $($variant),*
        }

        impl Format {
            pub const ALL: [Format; [$($name),*].len()] = [$(Format::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Format::$variant => $name),* }
            }

            fn extension(self) -> Option<&'static str> {
                match self { $(Format::$variant => $extension),* }
            }

            pub(super) fn typesetter(self) -> Option<&'static Typesetter> {
                match self { $(Format::$variant => $typesetter),* }
            }
        }
    };
}

// The name after `--format`, the file extension under which the stepper saves it, and its typesetter.
// A format without a typesetter has code of its own. Only `grade` writes CSV, and only `graph` writes DOT.
formats! {
    Text       => "text",       Some("txt"),  None;
    Json       => "json",       Some("json"), None;
    Latex      => "latex",      Some("tex"),  Some(&latex::EBPROOF);
    Bussproofs => "bussproofs", None,         Some(&latex::BUSSPROOFS);
    Typst      => "typst",      Some("typ"),  Some(&typst::TYPESETTER);
    Markdown   => "markdown",   Some("md"),   Some(&markdown::TYPESETTER);
    Html       => "html",       Some("html"), None;
    Csv        => "csv",        None,         None;
    Dot        => "dot",        Some("dot"),  None;
}

impl Format {
    /// Each file extension with its format, in the order in which a user is offered them: JSON and text come last.
    pub fn by_extension() -> impl Iterator<Item = (&'static str, Format)> {
        let mut formats = Format::ALL;
        formats.sort_by_key(|&format| (format == Format::Text, format == Format::Json));
        formats.into_iter().filter_map(|format| Some((format.extension()?, format)))
    }
}
