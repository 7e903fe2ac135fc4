//! Arguments such as `-1/3` and `-1.5+2i`, which clap would take for flags.
//!
//! Told to allow them, it takes every later flag for a number too. So the arguments are read twice:
//! first in that way, and then with the numbers set apart.

use std::ffi::{OsStr, OsString};

use clap::{ArgMatches, Command, Error, FromArgMatches, Parser, parser::ValueSource};

/// The name of the field of `A` that holds the numbers.
const NUMBERS: &str = "numbers";

/// A command's arguments, whose numbers may be negative. Their minus sign arrives as `−`.
pub struct Signed<A>(pub A);

impl<A: clap::Args + Parser> clap::Args for Signed<A> {
    fn augment_args(command: Command) -> Command {
        A::augment_args(command).mut_arg(NUMBERS, |numbers| numbers.allow_hyphen_values(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<A: clap::Args + Parser> FromArgMatches for Signed<A> {
    fn from_arg_matches(first: &ArgMatches) -> Result<Self, Error> {
        let command = A::command().no_binary_name(true);
        let mut arguments = Vec::new();
        for flag in command.get_arguments() {
            let (id, Some(long)) = (flag.get_id().as_str(), flag.get_long()) else { continue };
            if first.value_source(id) == Some(ValueSource::CommandLine) {
                let mut argument = OsString::from(format!("--{long}"));
                for value in first.get_raw(id).into_iter().flatten() {
                    if flag.get_action().takes_values() {
                        argument.extend([OsStr::new("="), value]);
                    }
                }
                arguments.push(argument);
            }
        }
        arguments.extend(first.get_raw(NUMBERS).into_iter().flatten().map(set_apart));
        A::from_arg_matches(&command.try_get_matches_from(arguments)?).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

fn set_apart(argument: &OsStr) -> OsString {
    match argument.to_str().and_then(|text| text.strip_prefix('-')) {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit() || ". iI".contains(c)) => {
            format!("−{rest}").into()
        }
        _ => argument.into(),
    }
}
