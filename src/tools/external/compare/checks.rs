//! Reads `rules.txt`, whose first lines explain it.

use super::aspects::Aspect;
use crate::lang::machine::Options;
use crate::tools::external::inputs::line_for_each_form;

const RULES: &str = include_str!("rules.txt");
/// A larger heap is not filled, since its cells are made by one line.
const MAX_FILLED_CELLS: usize = 1000;

/// Lines to type, of which the last gives the answer.
pub type Program = Vec<String>;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Probe,
    Premise,
    LeftOpen,
}

pub struct Check {
    pub purpose: Purpose,
    pub form: &'static str,
    /// The lecture's name for the rule.
    pub rule: &'static str,
    pub sentence: &'static str,
    pub programs: Vec<Program>,
    pub breaks: Option<Aspect>,
    pub needs_empty_heap: bool,
    pub fills_heap: bool,
    pub needs_all_to_differ: bool,
}

impl Check {
    pub fn title(&self) -> String {
        format!("{} (`{}`)", self.rule, self.form)
    }
}

/// Those that apply under these switches, in order.
pub fn checks(options: &Options) -> Vec<Check> {
    let cells = options.heap_size.filter(|size| (1..=MAX_FILLED_CELLS).contains(size));
    let cells = cells.map(|count| vec!["(ref 0)"; count].join(" "));
    let lines: Vec<&str> = RULES.lines().filter(|line| !line.starts_with("//")).collect();
    let mut checks: Vec<Check> = Vec::new();
    for block in lines.split(|line| line.is_empty()) {
        let [heading, sentence, programs @ ..] = block else { continue };
        let words: Vec<&str> = heading.split(' ').collect();
        let option = |name: &str| words.iter().find_map(|word| word.strip_prefix(name)?.strip_prefix('='));
        let fills_heap = programs.concat().contains("CELLS");
        if option("if").is_some_and(|switch| !is_on(switch, options))
            || option("unless").is_some_and(|switch| is_on(switch, options))
            || fills_heap && cells.is_none()
        {
            continue;
        }
        let is_form =
            |word: &&&str| word.len() == 1 || !word.contains('=') && !["fresh", "all"].contains(word);
        for &form in words[1..].iter().filter(is_form) {
            let filled =
                |text: &str| text.replace("FORM", form).replace("CELLS", cells.as_deref().unwrap_or(""));
            checks.push(Check {
                purpose: match words[0] {
                    "probe" => Purpose::Probe,
                    "open" => Purpose::LeftOpen,
                    _ => Purpose::Premise,
                },
                form,
                rule: option("rule").unwrap_or_else(|| rule_of(form, &checks)),
                sentence,
                programs: programs.iter().map(|text| line_for_each_form(&filled(text))).collect(),
                breaks: option("breaks").map_or(Some(Aspect::Whole), Aspect::named),
                needs_empty_heap: words.contains(&"fresh"),
                fills_heap,
                needs_all_to_differ: words.contains(&"all"),
            });
        }
    }
    checks
}

/// A form's first check is its probe, which names its rule.
pub fn rule_of(form: &str, checks: &[Check]) -> &'static str {
    checks.iter().find(|check| check.form == form).map_or("", |probe| probe.rule)
}

fn is_on(switch: &str, options: &Options) -> bool {
    match switch {
        "typed-heap" => options.typed_heap,
        "reuse" => options.reuse,
        "ref-arithmetic" => options.ref_arithmetic,
        "gc" => options.gc,
        "heap-size" => options.heap_size.is_some(),
        _ => unreachable!("rules.txt names only the heap switches"),
    }
}
