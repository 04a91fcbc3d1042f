//! `:help` for the words of each language.

use super::language::Language;

/// One entry of `:help`: the words that find it, how it is written, and what it does.
pub type Topic = [&'static str; 3];

pub fn topics(language: Language) -> &'static [Topic] {
    match language {
        Language::TinyC => TINYC,
        Language::While => WHILE,
        Language::Imp => IMP,
        Language::Clu => CLU,
    }
}

#[rustfmt::skip]
const TINYC: &[Topic] = &[
    ["int", "int x = e;   int *p = e;   int f(int a) s", "Declares a variable, a pointer or a function. A name is declared before its use."],
    ["void", "void f(int a) s", "Declares a function that gives no result."],
    ["if then else", "if (e) s else s   if e then s else s", "Runs the first branch unless the test is 0. The `else` may be left out."],
    ["while", "while (e) s", "Runs the body until the test is 0."],
    ["return", "return e;", "Leaves the function, or the program, with this value."],
    ["& *", "&x   *p   *p = e   void f(int &x) s", "`&x` points at a variable, and `*p` is what a pointer points at. A parameter `int &x` is another name for the caller's variable."],
    ["alloc malloc", "alloc(e)   malloc(sizeof(int))", "Makes a cell that lasts until it is freed, and points at it. One from `malloc` has no value yet."],
    ["free", "free(p)", "Removes a cell that `alloc` or `malloc` made. Pointers to it then dangle."],
    ["print", "print(e)", "Prints an integer on a line, and gives it."],
];

#[rustfmt::skip]
const WHILE: &[Topic] = &[
    [":= var", "x := e   x++   x--", "Assigns to a variable, and makes it if it is new."],
    ["skip", "skip", "Does nothing."],
    ["if then else", "if e then s else s", "Runs one branch, by a test that is `true` or `false`. The `else` may be left out."],
    ["while", "while e do s", "Runs the body for as long as the test is `true`. Braces make several statements one."],
    ["do", "do s while e", "Runs the body, and then again for as long as the test is `true`."],
    ["for in", "for (i in 1..n) do s   for (i = 0; i < n; i++) s", "A loop that counts. A range includes its end."],
    ["switch case default", "switch (e) { case 1: s default: s }", "Runs from the matching case on, up to a `break`."],
    ["break continue", "break   continue   break LABEL", "Leaves a loop, or goes on to its next turn. With a label it is the loop of that label."],
    ["goto", "goto L", "Goes on from `L: s`, in this sequence or one around it."],
    ["print", "print(e)", "Prints a value, with no line end."],
    ["true false", "true   false   !e   e && e   e || e", "The booleans. Compare with `==`, `!=`, `<`, `<=`, `>` and `>=`."],
];

#[rustfmt::skip]
const IMP: &[Topic] = &[
    ["let in", "let declarations in c", "Makes the declarations, which `;` separates, for a command or an expression."],
    ["var", "var x : int   proc p(var x : int) ~ c   p(var a)", "Declares a variable with no value yet. As a parameter, it is the caller's own variable."],
    ["const", "const k ~ e   proc p(const k : int) ~ c", "Names a value, which cannot be assigned."],
    ["proc", "proc p(value x : int) ~ c", "Declares a procedure. Each parameter is `value`, `result`, `value result`, `var` or `const`."],
    ["func", "func f(value x : int) : int ~ e", "Declares a function, which gives a value and changes no variable."],
    ["value", "proc p(value x : int) ~ c   p(e)", "The parameter is a new variable that starts with the argument's value."],
    ["result", "proc p(result x : int) ~ c   p(var a)", "The parameter is a new variable, copied to the caller's at the end. With `value result` it is copied in too."],
    ["if then else", "if e then c else c", "Runs one branch. There is always an `else`, if only `else skip`."],
    ["while do", "while e do c", "Runs the body for as long as the test is `true`."],
    ["begin end skip", "begin c; c end   skip", "Makes several commands one. `skip` does nothing."],
    ["print putint", "print(e)", "Prints a value on a line."],
    ["int bool true false and or not mod", "int   bool", "The types. The operators are `or`, `and`, `not`, `< <= > >= = \\=`, `+ - * /` and `mod`."],
];

#[rustfmt::skip]
const CLU: &[Topic] = &[
    ["proc returns return end", "f = proc(a: int) returns (int) return (a) end f", "Declares a proc. A call shares its arguments' objects with it. A program starts at `start_up`."],
    [":=", "x: t := e   x := e", "Makes a variable refer to an object. It copies no object."],
    ["if then elseif else", "if e then … elseif e then … else … end", "Runs the first body whose test is `true`."],
    ["while do break continue", "while e do … end", "Runs the body for as long as the test is `true`."],
    ["for in", "for i: int in int$from_to(1, n) do … end", "Runs the body for each item. There are also `from_to_by`, and `elements` and `indexes` of an array or a sequence."],
    ["tagcase tag others", "tagcase e tag a (x: t): … others: … end", "Chooses by the tag of a oneof or a variant."],
    ["array", "array[int]$[1, 2]   a[1] := e", "Elements that can change, from 1. It has new, fill, addh, remh, size, empty, low, high, fetch and store."],
    ["sequence", "sequence[int]$[1, 2]   s[1]", "Elements that cannot change, from 1. It has new, size, empty and fetch; addh, remh and replace give a new one."],
    ["record struct", "record[x, y: int]${x: 1, y: 2}   r.x", "Named fields. A record's can be assigned. A struct's cannot, and `replace_x` gives a new one."],
    ["variant oneof", "oneof[a: int, b: null]$make_a(1)", "A tag and a value, with `is_a` and `value_a`. A variant can change, by `change_a`."],
    ["copy equal similar", "t$copy(x)   x = y   t$similar(x, y)", "`copy` is deep, and `copy1` is one level. `=` is identity for what can change; `similar` compares state."],
    ["int", "int$unparse(n)   int$parse(s)", "Whole numbers, with `+ - * / // **`, abs, min and max."],
    ["real", "real$i2r(n)   real$r2i(x)", "Reals, with `+ - * / **`, abs, min, max, trunc, parse and unparse."],
    ["string", "string$substr(s, at, count)   s || t", "Text, from 1, with size, empty, rest and indexs."],
    ["bool true false cand cor", "~e   e cand e   e cor e", "The booleans. `&` and `|` compute both sides."],
    ["stream", "stream$putl(stream$primary_output(), s)", "Prints a string on a line. There are also puts, putleft and putright."],
];
