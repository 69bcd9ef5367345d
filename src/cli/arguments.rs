//! The command line, as clap reads it and as the help and the man page show it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::render::export::Format;
use crate::teach::check::Effort;
use crate::teach::check::property::Property;

const EXAMPLES: &str = "\
Examples:
  paso                                     pick an example
  paso -e 'pred (succ (pred 0))'           step through a term
  paso trace --mode big -e 'x := 6 * 7'    print its derivation
  paso eval -e '(\\x. x x) (\\y. y)'         the result alone
  paso check determinism --with funny1     find a counterexample
  paso trace --format latex -e 'pred 1'    typeset it

Exit codes: 0 an answer, 1 the answer is no, 2 unreadable input, 3 a limit or no input left.";

/// Step through the derivations of a first course in operational semantics.
///
/// With a file or a term, paso opens the stepper, or prints the trace when its output is not a terminal.
/// With neither, it offers its examples.
#[derive(Parser)]
#[command(name = "paso", version, subcommand_precedence_over_arg = true, after_help = EXAMPLES, max_term_width = 100)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub input: InputArguments,
    /// Open the stepper on the reduction graph
    #[arg(long)]
    pub graph: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args, Default)]
pub struct InputArguments {
    /// Files of terms and definitions, which run together, or - for standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// A term, which may use the definitions of the files; may be repeated
    #[arg(short = 'e', long = "term", value_name = "TERM", allow_hyphen_values = true)]
    pub terms: Vec<String>,
}

impl InputArguments {
    pub fn is_given(&self) -> bool {
        !self.files.is_empty() || !self.terms.is_empty()
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Print every step with its derivation
    Trace(InputArguments),
    /// Print the result alone
    Eval(InputArguments),
    /// Draw every term that a term can reach, with the rule on each edge
    Graph(InputArguments),
    /// Print the rules in force
    Rules {
        /// Print the built-in rule file, or those of --with and --strategy, to start your own from
        #[arg(long)]
        source: bool,
    },
    /// Search for a counterexample to a theorem, or to each that applies
    Check(CheckArguments),
    /// Check reduction sequences and derivation trees
    Grade(GradeArguments),
    /// Answer questions on a term, a file of terms, or exercises that paso makes
    Practice(PracticeArguments),
    /// Make terms for a problem sheet
    Exercise(ExerciseArguments),
    /// Draw a term's syntax tree, with its size, depth, constants and variables
    Inspect(InputArguments),
    /// List the set S_i of terms
    Terms {
        /// Which set
        #[arg(value_name = "I")]
        level: u64,
        /// Print its size, and list nothing
        #[arg(long)]
        count: bool,
    },
    /// Say whether two terms differ only in the names of bound variables
    Alpha {
        /// A term
        #[arg(value_name = "A", allow_negative_numbers = true)]
        left: String,
        /// Another term
        #[arg(value_name = "B", allow_negative_numbers = true)]
        right: String,
    },
    /// Find a closed term of a type
    Inhabit {
        /// A type such as 'a -> b -> a'
        #[arg(value_name = "TYPE")]
        wanted: String,
    },
    /// Derive a word from a context-free grammar
    Grammar {
        /// A grammar in BNF, or - for standard input
        file: PathBuf,
        /// The word; spaces are ignored
        #[arg(allow_hyphen_values = true)]
        word: String,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct CheckArguments {
    /// The theorem to try
    #[arg(value_parser = named(&Property::ALL, Property::name), ignore_case = true)]
    pub property: Option<Property>,
    /// Try every closed term up to this size [default: 7, or less where that has too many]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=60))]
    pub size: Option<u8>,
    /// How many larger terms to try at random
    #[arg(long, value_name = "N", default_value_t = Effort::USUAL.random)]
    pub random: usize,
    /// The seed of the random terms
    #[arg(long, value_name = "N", default_value_t = Effort::USUAL.seed)]
    pub seed: u64,
}

#[derive(Args)]
pub struct ExerciseArguments {
    /// The same seed gives the same sheet
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many terms
    #[arg(long, value_name = "K", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1_000))]
    pub count: u16,
    /// Exactly this many small steps, or rules in a mode with one derivation
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
    /// A rule that each term must use; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub uses: Vec<String>,
    /// Print the key
    #[arg(long)]
    pub solutions: bool,
}

#[derive(Args)]
pub struct GradeArguments {
    /// Files of answers, folders of them, or - for standard input
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// A term or a goal that the work must start from and finish, or a file of them; may be repeated
    #[arg(long = "problem", value_name = "TERM", allow_hyphen_values = true)]
    pub problems: Vec<String>,
    /// A file of such problems, whose definitions the answers may use
    #[arg(long = "problems", value_name = "FILE", conflicts_with = "problems")]
    pub sheet: Option<PathBuf>,
    /// Refuse →* and the like: each step must be written
    #[arg(long)]
    pub every_step: bool,
}

#[derive(Args)]
pub struct PracticeArguments {
    #[command(flatten)]
    pub input: InputArguments,
    #[command(flatten)]
    pub sheet: SheetArguments,
}

/// What is asked of the exercises that are made when there is no term and no file.
#[derive(Args)]
#[group(multiple = true, conflicts_with_all = ["files", "terms"])]
pub struct SheetArguments {
    /// The same seed gives the same exercises [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How many exercises [default: 5]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1_000))]
    pub count: Option<u16>,
    /// Exactly this many small steps, or rules in a mode with one derivation
    #[arg(long, value_name = "N")]
    pub steps: Option<usize>,
    /// A rule that each exercise must use; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub uses: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Flags {
    /// bool, arith, minilisp, imp, lambda, stlc, parsers or copl-… (see `paso rules`) [default: by the file's extension or its text]
    #[arg(long, global = true, value_name = "LANGUAGE")]
    pub lang: Option<String>,
    /// The judgment to derive: small, big, multi, type, syntax, or any of a rule file's [default: the first]
    #[arg(long, global = true)]
    pub mode: Option<String>,
    /// For lambda: normal, applicative, cbn, cbv or full; for minilisp: eager, lazy, static or dynamic [default: the first]
    #[arg(long, global = true)]
    pub strategy: Option<String>,
    /// Built-in extensions, such as wrong, eta or pairs
    #[arg(long, global = true, value_name = "A,B", value_delimiter = ',')]
    pub with: Vec<String>,
    /// Switch a rule off; may be repeated
    #[arg(long, global = true, value_name = "RULE", value_delimiter = ',')]
    pub without: Vec<String>,
    /// Load a rule file; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
    /// The state in which a program starts
    #[arg(long, global = true, value_name = "x=4,y=0", value_delimiter = ',')]
    pub state: Vec<String>,
    /// The numbers that a program reads
    #[arg(
        long = "input",
        id = "numbers",
        global = true,
        value_name = "6,7",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    pub numbers: Vec<String>,
    /// Give up after this many steps; in a mode with one derivation, a rule is a step
    #[arg(long, global = true, value_name = "N")]
    pub max_steps: Option<usize>,
    /// Give up at this many rules in one derivation
    #[arg(long, global = true, value_name = "N")]
    pub max_rules: Option<usize>,
    /// Give up after this many operations
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    pub max_work: Option<u64>,
    /// Give up when a term grows past this many nodes
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    pub max_size: Option<usize>,
    /// Give up when a term has grown deeper by this many levels
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    pub max_growth: Option<usize>,
    /// Give up when a number grows past this many bits
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    pub max_bits: Option<u64>,
    /// In graph, check and grade, explore at most this many terms from one term
    #[arg(long, global = true, value_name = "N", hide_short_help = true)]
    pub max_search: Option<usize>,
    /// Read each letter as a variable of its own, as in \fx.f(fx)
    #[arg(long, global = true)]
    pub letters: bool,
    /// The form of the output
    #[arg(long, global = true, default_value = "text", value_parser = named(&Format::ALL, Format::name), ignore_case = true)]
    pub format: Format,
    /// How derivations are set out
    #[arg(long, global = true, value_enum, default_value_t = LayoutFlag::Tree)]
    pub layout: LayoutFlag,
    /// With latex, bussproofs or typst: a whole document
    #[arg(long, global = true)]
    pub standalone: bool,
    /// With eval and trace: how often each rule was used
    #[arg(long, global = true)]
    pub stats: bool,
    /// Have the kernel check every derivation, and not only those of claims and homework
    #[arg(long, global = true)]
    pub verify: bool,
    /// Write no line wider than this [default: the terminal's width]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(8..=1_000_000))]
    pub width: Option<u32>,
    /// Print nothing but ASCII
    #[arg(long, global = true)]
    pub ascii: bool,
    /// When to use colour; NO_COLOR, CLICOLOR and CLICOLOR_FORCE are honoured
    #[arg(long, global = true, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub color: ColorChoice,
    /// How numerals print [default: as they were written]
    #[arg(long, global = true, value_enum)]
    pub numerals: Option<NumeralsFlag>,
    /// Print abstract syntax, such as Add(Num(1), Num(2))
    #[arg(long = "abstract", global = true)]
    pub abstract_syntax: bool,
    /// Show definitions unfolded
    #[arg(long, global = true)]
    pub unfold: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum LayoutFlag {
    /// Premises side by side over a bar
    Tree,
    /// A judgment a line, as `grade` reads trees
    Outline,
    /// A small step a line, as `grade` reads sequences
    Steps,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum NumeralsFlag {
    Digits,
    Succ,
}

/// Adds a tip to the error for someone who asks `check` for confluence, which is not among its properties.
pub fn with_advice(mut error: clap::Error) -> clap::Error {
    let said = |kind| error.get(kind).map(|value| value.to_string().to_lowercase()).unwrap_or_default();
    let is_confluence =
        ["confluence", "confluent", "church-rosser"].contains(&said(ContextKind::InvalidValue).as_str());
    if is_confluence && said(ContextKind::InvalidArg).contains("property") {
        let tip = format!("try `{}`, which follows from confluence", Property::UniqueNormalForms.name());
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

/// Reads one of the values by its name.
fn named<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&value| name(value)));
    names.map(move |word| all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&word)).unwrap_or(all[0]))
}
