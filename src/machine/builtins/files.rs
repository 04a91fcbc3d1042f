//! `read`, and the half of `require` that needs no evaluator.

use std::path::{Path, PathBuf};

use super::Site;
use crate::machine::{Fallible, Fault, Machine, with_room};
use crate::reader::Text;
use crate::runtime::Value;
use crate::source::{Source, file};
use crate::syntax::{Form, parse_source};

/// What opening a file costs, in expressions and in bytes.
const FILE_COST: usize = 1 << 13;
/// About how many bytes of syntax and code a byte of source becomes.
const BYTES_PER_SOURCE_BYTE: usize = 32;

pub(super) fn read(machine: &mut Machine, site: &Site, path: &Value) -> Fallible<Value> {
    Ok(Text::from_content(&open(machine, site, path)?.text).into())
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
    machine.limits.required_bytes += FILE_COST + source.text.len() * BYTES_PER_SOURCE_BYTE;
    let source = machine.sources.add(source);
    let mut forms = Vec::new();
    for item in
        with_room(|| machine.with_context(true, |context| parse_source(&machine.sources, source, context)))
    {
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
    machine.open_files.pop();
}

fn cycle(open_files: &[PathBuf], path: &Path) -> Option<Vec<String>> {
    let real_path = path.canonicalize().ok();
    let first = open_files.iter().position(|open| open.canonicalize().ok() == real_path)?;
    let files = open_files[first..].iter().map(PathBuf::as_path).chain([path]);
    Some(files.map(|file| file.display().to_string()).collect())
}

fn open(machine: &mut Machine, site: &Site, path: &Value) -> Fallible<Source> {
    if [site.span, site.mention].iter().any(|span| !machine.sources.get(span.source).trusted) {
        return Err(Fault::FilesForbidden.at(site.span));
    }
    let asking_file = machine.sources.get(site.span.source).path.as_deref();
    let path = file::locate(&site.string(0, path)?.content, asking_file);
    let source = file::read_source(&path).map_err(|error| Fault::File(error).at(site.span))?;
    machine.spend(FILE_COST + source.text.len(), &site.span)?;
    Ok(source)
}
