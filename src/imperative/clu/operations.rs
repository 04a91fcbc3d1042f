//! The operations of CLU's built-in types: what each takes and gives, and the RefLang that it is.
//!
//! A mutable object is an array or a record. An immutable one is a list, so `=` compares both kinds as CLU does: a
//! sequence is its elements, a struct its fields in order of name, and a oneof its tag and value. A variant is a
//! record that holds such a list.

use crate::imperative::emit::{form, number, text};
use crate::imperative::types::{BOOL, INT, REAL, STREAM, STRING, Type};
use crate::lang::Span;
use crate::lang::reader::Sexp;

pub struct Operation {
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
    function: &'static str,
    /// The field or tag in the operation's name, such as the `x` of `get_x`.
    selector: Option<Selector>,
}

enum Selector {
    Name(String),
    Position(usize),
}

impl Operation {
    /// The RefLang call. Any selector is put in as the second argument, or as the first for a `make_`.
    pub fn applied(&self, span: Span, mut arguments: Vec<Sexp>) -> Sexp {
        let selector = self.selector.as_ref().map(|selector| match selector {
            Selector::Name(name) => text(span, name),
            Selector::Position(position) => number(span, *position as f64 + 1.0),
        });
        let place = usize::from(!matches!(self.function, "list" | "variant-make")).min(arguments.len());
        arguments.splice(place..place, selector);
        form(span, self.function, arguments)
    }
}

pub fn operation(owner: &Type, name: &str) -> Option<Operation> {
    let it = || owner.clone();
    let element = || if let Type::Of(_, element) = owner { (**element).clone() } else { Type::Unknown };
    let (function, parameters, result) = match (owner.family(), name) {
        (_, "equal") => ("=", vec![it(), it()], Some(BOOL)),
        (_, "similar") => ("clu-similar?", vec![it(), it()], Some(BOOL)),
        (_, "copy") => ("clu-copy", vec![it()], Some(it())),
        ("array", "copy1") => ("array-copy", vec![it()], Some(it())),
        ("record" | "variant", "copy1") => ("record-copy", vec![it()], Some(it())),
        ("array", "new") => ("array", vec![], Some(it())),
        ("array", "fill") => ("array-fill", vec![INT, INT, element()], Some(it())),
        ("array", "addh") => ("array-push!", vec![it(), element()], None),
        ("array", "remh") => ("array-take-high!", vec![it()], Some(element())),
        ("array", "size" | "high") => ("array-size", vec![it()], Some(INT)),
        ("array", "empty") => ("array-empty?", vec![it()], Some(BOOL)),
        ("array", "low") => ("array-low", vec![it()], Some(INT)),
        ("array", "fetch") => ("array-fetch", vec![it(), INT], Some(element())),
        ("array", "store") => ("array-store!", vec![it(), INT, element()], None),
        ("sequence", "new") => ("list", vec![], Some(it())),
        ("sequence", "size") => ("indexed-length", vec![it()], Some(INT)),
        ("sequence", "empty") => ("null?", vec![it()], Some(BOOL)),
        ("sequence", "fetch") => ("sequence-fetch", vec![it(), INT], Some(element())),
        ("sequence", "addh") => ("sequence-addh", vec![it(), element()], Some(it())),
        ("sequence", "remh") => ("sequence-remh", vec![it()], Some(it())),
        ("sequence", "replace") => ("sequence-replace", vec![it(), INT, element()], Some(it())),
        ("sequence", "concat") => ("append", vec![it(), it()], Some(it())),
        ("string", "concat") => ("text-join", vec![STRING, STRING], Some(STRING)),
        ("string", "size") => ("string-length", vec![STRING], Some(INT)),
        ("string", "empty") => ("text-empty?", vec![STRING], Some(BOOL)),
        ("int", "unparse") => ("text-join", vec![INT], Some(STRING)),
        ("int", "parse") => ("int-parse", vec![STRING], Some(INT)),
        ("real", "parse") => ("real-parse", vec![STRING], Some(REAL)),
        ("real", "unparse") => ("real-text", vec![REAL], Some(STRING)),
        ("real", "r2i") => ("real-round", vec![REAL], Some(INT)),
        ("string", "substr") => ("string-substr", vec![STRING, INT, INT], Some(STRING)),
        ("string", "rest") => ("string-rest", vec![STRING, INT], Some(STRING)),
        ("string", "indexs") => ("string-indexs", vec![STRING, STRING], Some(INT)),
        ("real", "i2r") => ("begin", vec![INT], Some(REAL)),
        ("real", "trunc") => ("real-trunc", vec![REAL], Some(INT)),
        ("stream", "primary_output") => ("primary-output", vec![], Some(STREAM)),
        ("stream", "puts") => ("stream-puts", vec![STREAM, STRING], None),
        ("stream", "putl") => ("stream-putl", vec![STREAM, STRING], None),
        ("stream", "putleft") => ("stream-putleft", vec![STREAM, STRING, INT], None),
        ("stream", "putright") => ("stream-putright", vec![STREAM, STRING, INT], None),
        ("int" | "real", "abs") => ("abs", vec![it()], Some(it())),
        ("int" | "real", "minus") => ("-", vec![it()], Some(it())),
        ("bool", "not") => ("not", vec![BOOL], Some(BOOL)),
        ("int" | "real" | "string", "lt" | "le" | "ge" | "gt") => {
            let sign =
                [("lt", "<"), ("le", "<="), ("ge", ">="), ("gt", ">")].into_iter().find(|it| it.0 == name)?.1;
            (sign, vec![it(), it()], Some(BOOL))
        }
        ("int" | "real" | "bool", _) => (arithmetic(owner.family(), name)?, vec![it(), it()], Some(it())),
        _ => return selecting(owner, name),
    };
    Some(Operation { parameters, result, function, selector: None })
}

/// Whether CLU's manual has this operation, although we do not.
pub fn is_left_out(family: &str, name: &str) -> bool {
    let names = match family {
        "array" => "create predict cons cons2 addl reml set_low trim fill_copy bottom top similar1",
        "sequence" => "e2s a2s s2a addl reml fill fill_copy subseq bottom top cons",
        "string" => "fetch append chars indexc c2s s2ac ac2s s2sc sc2s",
        "real" => "exponent mantissa",
        "record" => "r_gets_r r_gets_s similar1",
        "struct" => "s2r r2s",
        "variant" => "v_gets_v v_gets_o similar1",
        "oneof" => "o2v v2o",
        "stream" => {
            "primary_input error_output open close abort reset flush can_read can_write is_closed is_terminal \
                     empty getc peekc getl gets putc putspace putzero get_contents create_input create_output get_lineno \
                     set_lineno get_line_length get_page_length get_date set_date get_name get_prompt set_prompt \
                     getc_image putc_image gets_image puts_image add_script rem_script unscript display modify_display"
        }
        _ => "",
    };
    name == "print" || names.split(' ').any(|known| known == name)
}

fn arithmetic(family: &str, name: &str) -> Option<&'static str> {
    Some(match (family, name) {
        ("int", "add") => "int-add",
        ("int", "sub") => "int-sub",
        ("int", "mul") => "int-mul",
        ("int", "div") => "int-div",
        ("int", "mod") => "int-mod",
        ("int", "power") => "int-power",
        ("real", "add") => "real-add",
        ("real", "sub") => "real-sub",
        ("real", "mul") => "real-mul",
        ("real", "div") => "real-div",
        ("real", "power") => "real-raise",
        ("int" | "real", "min") => "min",
        ("int" | "real", "max") => "max",
        ("bool", "and") => "bool-and",
        ("bool", "or") => "bool-or",
        _ => return None,
    })
}

/// `get_f`, `make_t` and the like.
fn selecting(owner: &Type, name: &str) -> Option<Operation> {
    let (verb, field) = name.split_once('_')?;
    let it = owner.clone();
    let (position, part) = owner.field(field)?;
    let (function, parameters, result) = match (owner.family(), verb) {
        ("record", "get") => ("record-ref", vec![it], Some(part)),
        ("record", "set") => ("record-set!", vec![it, part], None),
        ("struct", "get") => ("sequence-fetch", vec![it], Some(part)),
        ("struct", "replace") => ("sequence-replace", vec![it.clone(), part], Some(it)),
        ("oneof", "make") => ("list", vec![part], Some(it)),
        ("variant", "make") => ("variant-make", vec![part], Some(it)),
        ("variant", "change") => ("variant-change!", vec![it, part], None),
        ("oneof" | "variant", "is") => ("has-tag?", vec![it], Some(BOOL)),
        ("oneof" | "variant", "value") => ("tagged-value", vec![it], Some(part)),
        _ => return None,
    };
    let selector = if owner.family() == "struct" {
        Selector::Position(position)
    } else {
        Selector::Name(field.to_owned())
    };
    Some(Operation { parameters, result, function, selector: Some(selector) })
}
