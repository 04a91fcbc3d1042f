//! `read`, and the half of `require` that needs no evaluator.

use std::path::{Path, PathBuf};

use super::Site;
use crate::lang::machine::{Fallible, FileRequest, Limit, Machine, Reason, with_room};
use crate::lang::runtime::{Str, Value};
use crate::lang::source::wording::shortened;
use crate::lang::source::{MAX_SOURCE_BYTES, Source};
use crate::lang::syntax::{Builtin, Form, parse_source};

/// What opening a file costs, in expressions and in bytes.
const FILE_COST: usize = 1 << 13;
/// While a file becomes a string, its text exists about this many times.
const COPIES_WHILE_READ: usize = 6;

pub(super) fn read(machine: &mut Machine, site: &Site, path: &Value) -> Fallible<Value> {
    if machine.is_strict(site.span.source) {
        let help = "put the text in the program before you hand it in";
        machine.warn_once(site.span, "the course's interpreter cannot open a file with `read`", help);
    }
    Ok(open(machine, site, path)?.text.to_string().into())
}

/// The forms of the file that `require` names. It counts as running until [`close_required`].
pub fn open_required(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Vec<Form>> {
    site.check_count(arguments.len())?;
    if machine.is_strict(site.span.source) {
        let help = "paste the file's definitions here before you hand it in";
        machine.warn_once(site.span, "the course's interpreter cannot open a file with `require`", help);
    }
    let source = open(machine, site, &arguments[0])?;
    let path = source.path.clone().unwrap_or_default();
    if let Some(cycle) = cycle(machine, &path) {
        return Err(Reason::RequireCycle(cycle).at(site.span));
    }
    machine.limits.source_bytes += FILE_COST;
    let source = machine.add_source(source).map_err(|_| Limit::Memory.at(&site.span))?;
    let mut forms = Vec::new();
    for item in with_room(|| {
        machine.with_context(source, true, |context| parse_source(&machine.sources, source, context))
    }) {
        match item {
            Ok(form) => forms.push(form),
            Err(error) if error.is_error() => return Err(Reason::File(error).at(site.span)),
            Err(warning) => machine.report(&warning),
        }
    }
    machine.open_files.push(path);
    Ok(forms)
}

pub fn close_required(machine: &mut Machine) {
    if let Some(path) = machine.open_files.pop() {
        machine.finished_files.insert(path);
    }
}

/// The files that require each other, if `path` is already being run.
fn cycle(machine: &Machine, path: &Path) -> Option<Vec<String>> {
    let first = machine.open_files.iter().position(|open| machine.host.is_same_file(open, path))?;
    let files = machine.open_files[first..].iter().map(PathBuf::as_path).chain([path]);
    Some(files.map(|file| file.display().to_string()).collect())
}

fn open(machine: &mut Machine, site: &Site, name: &Value) -> Fallible<Source> {
    let name = site.string(0, name)?;
    let size = machine.host.file_size(&request(machine, site, name)).min(MAX_SOURCE_BYTES);
    machine.afford(size * COPIES_WHILE_READ, site.span)?;
    let opened = machine.host.open(&request(machine, site, name));
    let source = opened.map_err(|error| Reason::File(error.help_if(escape_advice(name))).at(site.span))?;
    machine.spend(FILE_COST + source.text.len(), &site.span)?;
    Ok(source)
}

fn request<'a>(machine: &'a Machine, site: &Site, name: &'a Str) -> FileRequest<'a> {
    FileRequest {
        name,
        is_required: site.builtin == Builtin::Require,
        caller: machine.sources.get(site.span.source),
        named_in: machine.sources.get(site.mention.source),
    }
}

/// For a Windows path, such as "examples\tree.scm", in which a backslash has become an escape.
fn escape_advice(path: &Str) -> Option<String> {
    let spelling = path.spelling().to_string();
    let escapes = [('\t', "\\t", "a tab"), ('\n', "\\n", "a line break")];
    let (_, escape, meaning) =
        escapes.into_iter().find(|(c, escape, _)| path.content.contains(*c) && spelling.contains(escape))?;
    let repaired = shortened(&spelling.replace("\\\\", "/").replace('\\', "/"), 200);
    Some(format!("in a string, `{escape}` is {meaning}; write \"{repaired}\", which works on Windows too"))
}
