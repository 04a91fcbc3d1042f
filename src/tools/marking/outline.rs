//! What the top-level forms of a submission define and use. This tells its answers from its own tests.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use crate::lang::machine::with_room;
use crate::lang::reader::Name;
use crate::lang::syntax::{Expr, ExprKind, Form, Home};
use crate::text::wording::closest;

pub type Names = BTreeSet<Name>;

/// One file.
#[derive(Default)]
pub struct Outline {
    pub items: Vec<Item>,
    has_function: bool,
    /// Every word of a file in one of the other languages. Such a file has no forms until all its names are declared.
    pub foreign_words: Option<Names>,
    /// The names that it defines again, as another function.
    pub redefined: Names,
    /// What the text before each form holds, and then the text after the last. Syntax errors are in those places.
    gaps: Vec<Content>,
}

/// A part of a file, by the position of a form.
#[derive(Clone, Copy)]
pub enum Piece {
    Form(usize),
    TextBefore(usize),
}

/// What a piece of a file seems to hold, and so what is lost if it does not load.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// Words without a bracket, such as a label or a pasted answer.
    Prose,
    Expressions,
    /// A definition, perhaps a mistyped one, or a part of one.
    Definition,
}

impl Content {
    fn of(text: &str) -> Content {
        let is_comment = |line: &&str| line.starts_with(';') || line.starts_with("//");
        let code: String =
            text.lines().map(str::trim_start).filter(|line| !is_comment(line)).collect::<Vec<_>>().join(" ");
        let openings = code.matches(['(', '[']).count();
        let mut heads = code.split(['(', '[']).filter_map(|rest| rest.split_whitespace().next());
        let is_like_define =
            |word: &str| word.starts_with("def") || closest(word, std::iter::once("define")).is_some();
        if openings != code.matches([')', ']']).count() || heads.any(is_like_define) {
            Content::Definition
        } else if openings > 0 {
            Content::Expressions
        } else {
            Content::Prose
        }
    }
}

/// One top-level form.
pub struct Item {
    pub range: Range<usize>,
    pub role: Role,
    /// The name that it defines, and the value in a standard layout.
    pub definition: Option<(Name, String)>,
    /// The global names in it.
    uses: Names,
    content: Content,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Function {
        parameters: usize,
    },
    Data,
    /// Data for a name that the same file or the teacher has defined already.
    NewData,
    Require,
    Expression,
}

impl Item {
    /// `is_defined` says whether a name has a value before this form.
    pub fn of(form: &Form, is_defined: impl Fn(&Name) -> bool) -> Item {
        let (Form::Define { value, .. } | Form::Expression(value)) = form;
        let uses = global_names(value);
        let role = match (form, &value.kind) {
            (Form::Define { .. }, ExprKind::Lambda(lambda)) => {
                Role::Function { parameters: lambda.parameters.len() }
            }
            _ if uses.contains("require") => Role::Require,
            (Form::Define { name, .. }, _) if is_defined(name) => Role::NewData,
            (Form::Define { .. }, _) => Role::Data,
            (Form::Expression(_), _) => Role::Expression,
        };
        let definition = match form {
            Form::Define { name, .. } => Some((name.clone(), with_room(|| value.to_string()))),
            Form::Expression(_) => None,
        };
        Item {
            range: form.span().start as usize..form.span().end as usize,
            role,
            definition,
            uses,
            content: Content::Definition,
        }
    }

    pub fn name(&self) -> Option<&Name> {
        self.definition.as_ref().map(|(name, _)| name)
    }

    pub fn is_function(&self) -> bool {
        matches!(self.role, Role::Function { .. })
    }
}

impl Outline {
    pub fn of_reflang(mut items: Vec<Item>, text: &str) -> Outline {
        let content = |range: Range<usize>| text.get(range).map_or(Content::Definition, Content::of);
        let mut gaps = Vec::new();
        let mut end = 0;
        let mut values = HashMap::new();
        let mut redefined = Names::new();
        for item in &mut items {
            gaps.push(content(end..item.range.start));
            end = item.range.end;
            if item.role == Role::Expression {
                item.content = content(item.range.clone());
            }
            // New data for a name may be a test, which another reading leaves out.
            if let Some((name, value)) = item.definition.as_ref().filter(|_| item.role != Role::NewData)
                && values.insert(name, value).is_some_and(|earlier| earlier != value)
            {
                redefined.insert(name.clone());
            }
        }
        gaps.push(content(end..text.len()));
        // The expressions before a spare `)` may be the end of a definition that was closed too soon.
        let mut is_before_damage = false;
        for (item, gap) in items.iter_mut().zip(&gaps[1..]).rev() {
            is_before_damage =
                item.role == Role::Expression && (is_before_damage || *gap == Content::Definition);
            if is_before_damage {
                item.content = Content::Definition;
            }
        }
        Outline {
            has_function: items.iter().any(Item::is_function),
            items,
            foreign_words: None,
            redefined,
            gaps,
        }
    }

    pub fn of_other_language(items: Vec<Item>, text: &str) -> Outline {
        let has_function = items.iter().any(Item::is_function);
        Outline {
            items,
            has_function,
            foreign_words: Some(words(text).collect()),
            redefined: Names::new(),
            gaps: Vec::new(),
        }
    }

    /// The last value that it gives to each name that the checks can reach.
    pub fn answers(&self, needed: &Names) -> BTreeMap<&Name, &str> {
        let definitions = self.items.iter().filter_map(|item| item.definition.as_ref());
        let is_needed = |name: &Name| self.foreign_words.is_some() || needed.contains(name);
        definitions.filter(|(name, _)| is_needed(name)).map(|(name, text)| (name, text.as_str())).collect()
    }

    /// What is lost if a piece does not load. A definition that is only a test counts as an expression.
    pub fn content_of(&self, piece: Piece, needed: &Names) -> Content {
        let content = match piece {
            Piece::TextBefore(position) => self.gaps.get(position).copied(),
            Piece::Form(position) => self.items.get(position).map(|item| {
                let is_test_data = item.name().is_some() && self.may_be_test(item, needed);
                if is_test_data { Content::Expressions } else { item.content }
            }),
        };
        content.unwrap_or(Content::Definition)
    }

    /// Whether the form may be one of the student's own tests: it runs as the file loads, and no check needs it.
    pub fn may_be_test(&self, item: &Item, needed: &Names) -> bool {
        match item.role {
            // In the other languages, a program without routines is all statements.
            Role::Expression => self.foreign_words.is_none() || self.has_function,
            _ if self.foreign_words.is_some() => false,
            Role::Data => !item.name().is_some_and(|name| needed.contains(name)),
            Role::NewData => true,
            Role::Function { .. } | Role::Require => false,
        }
    }
}

/// For each name, its definitions in all the files.
pub struct Dependencies<'o>(HashMap<&'o Name, Vec<&'o Item>>);

impl<'o> Dependencies<'o> {
    pub fn of(files: &'o [Outline]) -> Dependencies<'o> {
        let mut definitions: HashMap<&Name, Vec<&Item>> = HashMap::new();
        for item in files.iter().flat_map(|file| &file.items).filter(|item| item.role != Role::NewData) {
            if let Some(name) = item.name() {
                definitions.entry(name).or_default().push(item);
            }
        }
        Dependencies(definitions)
    }

    /// The names, those that their definitions use, and so on.
    pub fn reached_from(&self, names: impl Iterator<Item = Name>) -> Names {
        let mut pending: Vec<Name> = names.collect();
        let mut reached = Names::new();
        while let Some(name) = pending.pop() {
            if reached.insert(name.clone()) {
                pending.extend(
                    self.0.get(&name).into_iter().flatten().flat_map(|item| item.uses.iter().cloned()),
                );
            }
        }
        reached
    }

    /// The names that these forms may look up while they load. Defining a function looks up nothing.
    pub fn used_in_loading<'i>(&self, items: impl Iterator<Item = &'i Item>) -> Names {
        self.reached_from(items.filter(|item| !item.is_function()).flat_map(|item| item.uses.iter().cloned()))
    }
}

fn global_names(value: &Expr) -> Names {
    let mut names = Names::new();
    let mut pending = vec![value];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Variable(variable) if variable.home != Home::Local => {
                _ = names.insert(variable.name.clone())
            }
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Text(_) | ExprKind::Variable(_) => {}
            ExprKind::Call(call) => pending.extend(call.operands.iter().chain([&call.operator])),
            ExprKind::Lambda(lambda) => pending.extend(&lambda.body),
            ExprKind::Let(form) => pending.extend(form.values.iter().chain(&form.body)),
            ExprKind::Letrec(form) => {
                pending.extend(form.functions.iter().flat_map(|function| &function.body).chain(&form.body))
            }
            ExprKind::Cond(clauses) => {
                pending.extend(clauses.iter().flat_map(|clause| clause.test.iter().chain(&clause.body)))
            }
        }
    }
    names
}

/// Everything in the text that is a name in RefLang or in one of the other languages, and some more.
pub fn words(text: &str) -> impl Iterator<Item = Name> {
    let in_reflang = text.split(|c: char| c.is_whitespace() || "()[]".contains(c));
    let in_others = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    in_reflang.chain(in_others).filter(|word| !word.is_empty()).map(Name::from)
}
