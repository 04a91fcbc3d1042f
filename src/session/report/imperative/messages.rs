//! The first line of each report. Saved sessions hold these lines, so they must not change.

use crate::imperative::Language;
use crate::imperative::problem::{EntityKind, Feature, Found, Member, ProblemKind, Repetition, Wanted};
use crate::imperative::types::{MAX_TYPE_PARTS, Type};
use crate::lang::reader::MAX_NESTING;
use crate::text::wording::{counted, grouped, quoted};

pub fn message(kind: &ProblemKind, language: Language) -> String {
    use ProblemKind::*;
    let text: &str = match kind {
        UnclosedComment => "this comment is never closed",
        UnclosedString => "this string is never closed",
        IntegerTooLarge => "this integer is past the limit of 2^53",
        NestedTooDeeply => &format!("the program nests deeper than the limit of {}", grouped(MAX_NESTING)),
        DecrementInExpression => "there is no `--` in an expression",
        Expected { wanted, found } => {
            &format!("expected {}{}", of_wanted(wanted, language), of_found(found, language))
        }
        NotInLanguage(feature) => &not_in_language(feature, language),
        Undeclared { name, .. } => &format!("{} is not declared", quoted(name)),
        Repeated { what, name, .. } => &repeated(*what, &quoted(name)),
        ArgumentCount { callee, wanted, got } => {
            &format!("{} expects {}, got {got}", quoted(callee), counted(*wanted, "argument"))
        }
        JumpWithoutTarget { jump, label: Some(label) } => {
            &format!("this `{jump}` is not inside a loop labelled {}", quoted(label))
        }
        JumpWithoutTarget { jump: "break", .. } if language == Language::While => {
            "this `break` is not inside a loop or a `switch`"
        }
        JumpWithoutTarget { jump, .. } => &format!("this `{jump}` is not inside a loop"),

        FunctionWithoutBody(name) => &format!("the function {} has no body", quoted(name)),
        NestedFunction => "a function is declared at the top level only",
        AddressOfPointer => "expected an `int` after `&`, found an `int *`: TinyC has no `int **`",
        ValueFromVoid => "a `void` function returns no value",
        EndsWithoutPointer(name) => {
            &format!("{} gives an `int *`, but can end here without one", quoted(name))
        }
        MainNeverCalled => "nothing calls `main`",

        GotoWithoutLabel(label) => &format!("this `goto` has no label {} to go to", quoted(label)),
        RepeatedCase { .. } => "this `switch` repeats a case",

        RecursionWithoutType(name) => {
            &format!("{} can call itself only if it states its type, as in `: int`", quoted(name))
        }
        ResultParameterOfFunction => "a function has no effects, so it takes no `result` parameter",
        InequalityAsComment => "the rest of this line is a comment",

        RealTooLarge => "this real is too large",
        NoStartUp => "there is no `start_up` to run",
        StartUpWithParameters => "`start_up` takes no parameters",
        CircularEquate(name) => &format!("the equate {} is defined by itself", quoted(name)),
        EquateUsesNonConstant(name) => &format!("an equate is a constant, and cannot use {}", quoted(name)),
        MutableEquate(found) => &format!(
            "an equate cannot stand for something that can change, as {} can",
            of_type(found, language)
        ),
        TypeTooLarge => &format!("this type has more parts than the limit of {}", grouped(MAX_TYPE_PARTS)),
        NoSuchMember { owner, member } => {
            &format!("{} has no {}", of_type(owner, language), of_member(member))
        }
        ElementsForOtherType => "`$[…]` makes an array or a sequence",
        FieldsForOtherType => "`${…}` makes a record or a struct",
        FieldWithoutValue(name) => &format!("the field {} is given no value", quoted(name)),
        SharedValueTooLarge => "this value is too large to be given to several fields at once",
        StoreIntoImmutable { family } => &format!("a {family} cannot change; `replace` gives a new one"),
        AssignmentCount => {
            "an assignment needs one value for each variable: this part of CLU has no way to give several results"
        }
        CallWithoutResult => "this call gives no result",
        ReturnOutsideProc => "`return` is for the inside of a proc",
        ReturnWithValue => "this proc has no `returns`, so it gives no result",
        ReturnWithoutValue => "this proc must give a result: `return(e)`",
        TagWithoutArm(tag) => &format!("the tag {} has no arm, and there is no `others`", quoted(tag)),
        NeedlessOthers => "every tag has an arm, so `others` is not needed",
    };
    text.to_owned()
}

fn of_wanted(wanted: &Wanted, language: Language) -> String {
    let text: &str = match wanted {
        Wanted::Token(token) => &quoted(token),
        Wanted::OneOf(tokens) => {
            let (last, others) = tokens.split_last().expect("there is a choice");
            &format!("`{}` or `{last}`", others.join("`, `"))
        }
        Wanted::Semicolon { .. } => "`;`",
        Wanted::Name => "a name",
        Wanted::NameOrInteger => "a name or an integer",
        Wanted::Integer => "an integer",
        Wanted::Expression | Wanted::ValueArgument { .. } => "an expression",
        Wanted::Statement => "a statement",
        Wanted::Value => "a value",
        Wanted::Entity(kind) => &format!("a {}", noun(*kind, language)),
        Wanted::Type(wanted) => &of_type(wanted, language),
        Wanted::AssignmentTarget => "a variable or `*pointer` before `=`",
        Wanted::AliasArgument => "a variable or `*pointer` for a parameter `int &`",
        Wanted::PointerToReturn => "an `int *` to return",
        Wanted::Command => "a command",
        Wanted::NextCommand => "`;` and a command",
        Wanted::VariableArgument { .. } => "`var` and a variable",
        Wanted::ProcOrEquate => "a `proc` or an equate",
        Wanted::NameAfterEnd { name, .. } => &format!("`{name}` after its `end`"),
        Wanted::Iterator => {
            "an iterator: `int$from_to(a, b)`, `int$from_to_by(a, b, c)`, or a type's `elements(x)` or `indexes(x)`"
        }
        Wanted::OneofOrVariant => "a oneof or a variant",
    };
    text.to_owned()
}

fn of_found(found: &Found, language: Language) -> String {
    let text: &str = match found {
        Found::Token(token) => &quoted(token),
        Found::Word(word) => &quoted(word),
        Found::Number(number) => &format!("`{number}`"),
        Found::Text => "a string",
        Found::End => "the end of the program",
        Found::Decrement => "`-`",
        Found::Expression => "an expression",
        Found::Entity(kind) => &format!("a {}", noun(*kind, language)),
        Found::NamedEntity(kind, name) => &format!("the {} {}", noun(*kind, language), quoted(name)),
        Found::Type(found) => &of_type(found, language),
        Found::Nothing => "nothing",
        Found::Other => return String::new(),
    };
    format!(", found {text}")
}

fn noun(kind: EntityKind, language: Language) -> &'static str {
    match kind {
        EntityKind::Variable => "variable",
        EntityKind::Constant => "constant",
        EntityKind::Type => "type",
        EntityKind::Procedure if language == Language::Clu => "proc",
        EntityKind::Procedure => "procedure",
        EntityKind::Function => "function",
    }
}

fn of_type(shown: &Type, language: Language) -> String {
    let article = match (language, shown.family()) {
        (Language::Clu, _) => "",
        (_, "bool") => "a ",
        _ => "an ",
    };
    format!("{article}{}", quoted(&shown.to_string()))
}

fn of_member(member: &Member) -> String {
    match member {
        Member::Operation(name) => format!("operation {}", quoted(name)),
        Member::Operator(sign) => quoted(sign),
        Member::Field(name) => format!("field {}", quoted(name)),
        Member::Tag(name) => format!("tag {}", quoted(name)),
        Member::Elements => "elements".to_owned(),
        Member::AssignablePart => "such part to assign to".to_owned(),
    }
}

fn not_in_language(feature: &Feature, language: Language) -> String {
    let missing: &str = match feature {
        Feature::Sign(sign) => return format!("this language has no {}", quoted(&sign.to_string())),
        Feature::Strings => "strings",
        Feature::PointerToPointer => "`int **`",
        Feature::Characters => "`char`; write a string",
        Feature::Clusters => "clusters",
        Feature::OwnIterators => "iterators of one's own",
        Feature::Exceptions => "exceptions",
        Feature::TypeParameters => "type parameters",
        Feature::Keyword(keyword) => &quoted(keyword),
        Feature::LowBoundInConstructor | Feature::LowBoundInFill => "low bound other than 1",
        Feature::SeveralResults | Feature::SeveralInitialValues => "way to give several results",
        Feature::CalledOperation { family, name } | Feature::ImpliedOperation { family, name } => {
            &format!("`{family}${name}`")
        }
    };
    let subject = if language == Language::Clu { "this part of CLU" } else { language.title() };
    format!("{subject} has no {missing}")
}

fn repeated(what: Repetition, name: &str) -> String {
    match what {
        Repetition::Variable => format!("a variable {name} is already in scope"),
        Repetition::Function => format!("the function {name} is declared twice"),
        Repetition::DeclarationInList => format!("{name} is declared twice in one list"),
        Repetition::DeclarationInScope => format!("{name} is declared again inside its scope"),
        Repetition::LabelInSequence => format!("the label {name} stands twice in one sequence"),
        Repetition::LabelInLoop => format!("the label {name} is used again inside its own loop"),
        Repetition::LabelInStatement => format!("the label {name} is used again inside its own statement"),
        Repetition::FieldOfType => format!("{name} is named twice in one type"),
        Repetition::FieldValue => format!("the field {name} is given twice"),
        Repetition::TagArm => format!("the tag {name} has two arms"),
        Repetition::Assignment => format!("{name} is assigned twice at once"),
    }
}
