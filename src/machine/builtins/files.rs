//! `read`, and the half of `require` that needs no evaluator.

use std::path::{Path, PathBuf};

use super::Site;
use crate::machine::{Fallible, Fault, Limit, Machine, Marking, with_room};
use crate::runtime::{Str, Value};
use crate::source::wording::shortened;
use crate::source::{Author, Diagnostic, MAX_SOURCE_BYTES, Purpose, Source, path};
use crate::syntax::{Builtin, Form, parse_source};

/// What opening a file costs, in expressions and in bytes.
const FILE_COST: usize = 1 << 13;
/// While a file becomes a string, its text exists about this many times.
const COPIES_WHILE_READ: usize = 6;

pub(super) fn read(machine: &mut Machine, site: &Site, path: &Value) -> Fallible<Value> {
    if machine.options.strict {
        let help = "put the text in the program before you hand it in";
        machine.warn_once(site.span, "the course's interpreter cannot open a file with `read`", help);
    }
    Ok(open(machine, site, path)?.text.to_string().into())
}

/// The forms of the file that `require` names. It counts as running until [`close_required`].
pub fn open_required(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Vec<Form>> {
    site.check_count(arguments.len())?;
    if machine.options.strict {
        let help = "paste the file's definitions here before you hand it in";
        machine.warn_once(site.span, "the course's interpreter cannot open a file with `require`", help);
    }
    let source = open(machine, site, &arguments[0])?;
    let path = source.path.clone().unwrap_or_default();
    if let Some(cycle) = cycle(&machine.open_files, &path) {
        return Err(Fault::RequireCycle(cycle).at(site.span));
    }
    machine.limits.source_bytes += FILE_COST;
    let source = machine.admit(source).map_err(|_| Limit::Memory.at(&site.span))?;
    if machine.sources.get(site.span.source).purpose == Purpose::Input {
        machine.required.push(source);
    }
    let mut forms = Vec::new();
    for item in with_room(|| {
        machine.with_context(source, true, |context| parse_source(&machine.sources, source, context))
    }) {
        match item {
            Ok(form) => forms.push(form),
            Err(error) if error.is_error() => return Err(Fault::File(error).at(site.span)),
            Err(warning) => machine.report(&warning),
        }
    }
    machine.open_files.push(path);
    Ok(forms)
}

pub fn close_required(machine: &mut Machine) {
    if let (Some(path), Some(marking)) = (machine.open_files.pop(), &mut machine.marking) {
        marking.finished.push(path);
    }
}

fn cycle(open_files: &[PathBuf], path: &Path) -> Option<Vec<String>> {
    let first = open_files.iter().position(|open| path::is_same_file(open, path))?;
    let files = open_files[first..].iter().map(PathBuf::as_path).chain([path]);
    Some(files.map(|file| file.display().to_string()).collect())
}

fn open(machine: &mut Machine, site: &Site, path: &Value) -> Fallible<Source> {
    let asking_file = machine.sources.get(site.span.source).path.as_deref();
    if [site.span, site.mention]
        .iter()
        .any(|span| machine.sources.get(span.source).author == Author::Submission)
    {
        let marking = machine.marking.as_ref().filter(|_| site.builtin == Builtin::Require);
        let find =
            |it: &Marking| (it.find_file)(&site.string(0, path).ok()?.spelling().to_string(), asking_file?);
        let source = marking.and_then(find).ok_or_else(|| Fault::FilesForbidden.at(site.span))?;
        return machine.spend(FILE_COST + source.text.len(), &site.span).map(|()| source);
    }
    let typed = site.string(0, path)?;
    let path = machine.folder.locate(&typed.content, asking_file);
    let length = path.metadata().map_or(0, |file| file.len()).min(MAX_SOURCE_BYTES as u64) as usize;
    machine.afford(length * COPIES_WHILE_READ, site.span)?;
    let unreadable = |error: Diagnostic| Fault::File(error.help_if(escape_advice(typed))).at(site.span);
    let source = machine.folder.read(&path).map_err(unreadable)?;
    machine.spend(FILE_COST + source.text.len(), &site.span)?;
    Ok(source)
}

/// For a Windows path, such as "examples\tree.scm", in which a backslash has become an escape.
fn escape_advice(path: &Str) -> Option<String> {
    let spelling = path.spelling().to_string();
    let escapes = [('\t', "\\t", "a tab"), ('\n', "\\n", "a line break")];
    let (_, escape, meaning) =
        escapes.into_iter().find(|(c, escape, _)| path.content.contains(*c) && spelling.contains(escape))?;
    let mended = shortened(&spelling.replace("\\\\", "/").replace('\\', "/"), 200);
    Some(format!("in a string, `{escape}` is {meaning}; write \"{mended}\", which works on Windows too"))
}
