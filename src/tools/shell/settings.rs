//! The options that `:set` changes.

use super::command::{self, Action};
use crate::imperative::Language;
use crate::lang::machine::Options;
use crate::session::Settings;
use crate::text::typography::plain_word;
use crate::text::wording::{closest, quoted};
use crate::text::{Diagnostic, ErrorKind};

pub const SETTINGS: [&str; 8] =
    ["typed-heap", "ref-arithmetic", "heap-size", "gc", "strict", "aliases", "reuse", "lang"];
/// Old saved sessions list just this many settings, and must replay. So the others are listed only when they are on.
const ALWAYS_LISTED: usize = 5;

pub fn values(Settings { language, options }: &Settings) -> impl Iterator<Item = (&'static str, String)> {
    let switch = |is_on: bool| if is_on { "on" } else { "off" }.to_owned();
    let heap_size = options.heap_size.map_or(switch(false), |size| size.to_string());
    let values = [
        switch(options.typed_heap),
        switch(options.ref_arithmetic),
        heap_size,
        switch(options.gc),
        switch(options.strict),
        switch(options.aliases),
        switch(options.reuse),
        language.map_or("off", Language::name).to_owned(),
    ];
    SETTINGS.into_iter().zip(values)
}

pub fn listing(settings: &Settings) -> String {
    values(settings)
        .enumerate()
        .filter(|(index, (_, value))| *index < ALWAYS_LISTED || value != "off")
        .map(|(_, (name, value))| format!("{name} {value}\n"))
        .collect()
}

/// The commands that lead from the defaults to `settings`.
pub fn commands_for(settings: &Settings) -> Vec<String> {
    values(settings)
        .filter(|(_, value)| value != "off")
        .map(|(name, value)| format!(":set {name} {value}"))
        .collect()
}

/// The settings after `:set request`.
pub fn changed(settings: Settings, request: &str) -> Result<Settings, Diagnostic> {
    let (name, value) =
        request.split_once(|c: char| c.is_whitespace() || c == '=').unwrap_or((request, "on"));
    let name = plain_word(name);
    let value = plain_word(value.trim());
    let name = name.trim_start_matches("--");
    let error = |message: String| Diagnostic::error(ErrorKind::Other, message);
    let expected =
        |wanted: &str| error(format!("`:set {name}` expects {wanted} or `off`, got {}", quoted(&value)));
    let switch = || match &*value {
        "on" | "true" | "#t" => Ok(true),
        "off" | "false" | "#f" => Ok(false),
        _ => Err(expected("`on`")),
    };
    let Settings { mut language, mut options } = settings;
    match name {
        "typed-heap" => options.typed_heap = switch()?,
        "ref-arithmetic" => options.ref_arithmetic = switch()?,
        "heap-size" if value == "off" => options.heap_size = None,
        "heap-size" => options.heap_size = Some(value.parse().map_err(|_| expected("a number of cells"))?),
        "gc" => options.gc = switch()?,
        "lang" => {
            let unknown = || {
                error(format!(
                    "`:set lang` expects `reflang`, `tinyc`, `while`, `imp` or `clu`, got {}",
                    quoted(&value)
                ))
            };
            language =
                Language::named(if value == "off" { "reflang" } else { &value }).ok_or_else(unknown)?;
        }
        "reuse" => options.reuse = switch()?,
        "aliases" => options.aliases = switch()?,
        "strict" => options.strict = switch()?,
        _ => {
            let guess = closest(name, SETTINGS.into_iter()).map(|guess| format!("did you mean `{guess}`?"));
            let help = guess.unwrap_or_else(|| format!("the options are {}", SETTINGS.join(", ")));
            return Err(error(format!("unknown option {}", quoted(name))).help(help));
        }
    }
    Ok(Settings { language, options })
}

/// The language of the inputs after this one.
pub fn language_after(input: &str, language: Option<Language>) -> Option<Language> {
    let request =
        command::parse(input, true).filter(|it| it.command.is_some_and(|it| it.action == Action::Set));
    request
        .and_then(|it| changed(Settings { language, options: Options::default() }, it.argument).ok())
        .map_or(language, |it| it.language)
}
