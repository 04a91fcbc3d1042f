//! What RefLang has in place of another language's word or sign.

use super::hint::Hint;
use super::outline::Item;
use super::scene::Scene;
use crate::lang::reader::{TokenKind, is_name};

/// Words that are no function's name, and what to write for them.
#[rustfmt::skip]
const WORDS: &[(&str, &str)] = &[
    ("true false True False", "the booleans are `#t` and `#f`"),
    ("null nil empty NULL None nullptr", "the empty list is `(list)`"),
    ("int long float double bool boolean char String", "RefLang has no types; name a value with `(let ((x 1)) …)` or `(define x 1)`"),
    ("return", "a function gives the value of its last expression, with no `return`"),
    ("void", "unit is `(begin)`"),
    ("then", "`if` is `(if test then else)` without the words"),
    ("else", "`else` belongs in the last clause of a `cond`; `if` is `(if test then else)` without the word"),
    ("elif elsif elseif", "for several tests, write `(cond (test …) (test …) (else …))`"),
    ("break continue", "leave a loop with `(block done (while test (leave done)))`"),
];

/// The same for functions and forms.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str)] = &[
    ("eq? eqv? equal? eq equal equals string=?", "`=` compares any two values"),
    ("null nil empty empty? nil? isEmpty is-empty", "did you mean `null?`?"),
    ("first head", "the first item of a list is `(car items)`"),
    ("rest tail", "all but the first item of a list is `(cdr items)`"),
    ("second", "the second item of a list is `(cadr items)`"),
    ("third", "the third item of a list is `(caddr items)`"),
    ("last", "the last item of a list is `(car (reverse items))`"),
    ("cddr caar cdar cdddr cadddr", "write it out with `car` and `cdr`, as in `(cdr (cdr items))`"),
    ("len size count", "the number of items in a list is `(length items)`"),
    ("index nth get elt", "the item at an index is `(list-ref items 0)`, or `(array-ref items 0)` in an array"),
    ("member memq contains contains?", "write `(member? item items)`"),
    ("reduce fold fold-left", "write `(foldl f start items)`"),
    ("for-each", "write `(map f items)`"),
    ("apply", "there is no `apply`; call the function, as in `(f 1 2)`, or fold the list: `(foldl + 0 items)`"),
    ("vector make-vector", "an array is `(array 1 2 3)`"),
    ("vector-ref", "did you mean `array-ref`?"),
    ("vector-set!", "did you mean `array-set!`?"),
    ("set-car! set-cdr!", "a pair never changes; put a `ref` in it, and `set!` that"),
    ("mod modulo rem", "did you mean `remainder`?"),
    ("div", "`/` divides, and `quotient` divides whole numbers"),
    ("zero?", "write `(= n 0)`"),
    ("positive?", "write `(> n 0)`"),
    ("negative?", "write `(< n 0)`"),
    ("add1", "write `(+ n 1)`"),
    ("sub1", "write `(- n 1)`"),
    ("integer? real?", "there is one kind of number: write `number?`"),
    ("floor truncate", "`(quotient n 1)` is the whole part of a number"),
    ("sqrt", "write `(real-power n 0.5)`, or define it from `+`, `-`, `*` and `/`"),
    ("expt pow", "write `(real-power n 2)`, or multiply"),
    ("string-append concat number->string", "write `(text-join \"n = \" 12)`"),
    ("exp log sin cos round random", "RefLang does not have it; define it from `+`, `-`, `*` and `/`"),
    ("box malloc alloc new newref", "a new cell is `(ref value)`"),
    ("unbox", "did you mean `deref`?"),
    ("set set-box! setref set-ref! assign", "write `(set! reference value)`"),
    ("delete dealloc", "a cell is removed with `(free reference)`"),
    ("λ fn fun function", "a function is `(lambda (x) …)`"),
    ("def var defn", "a definition is `(define name value)`"),
    ("print printf write puts", "write `(display value)`; at the top level a value prints by itself"),
    ("println displayln writeln", "write `(display value)` and then `(newline)`"),
    ("load include import", "write `(require \"file.scm\")`, or `:load file.scm` at the prompt"),
    ("when", "write `(cond (test body))`, which gives unit if the test is `#f`"),
    ("unless", "write `(cond ((not test) body))`"),
    ("switch case match", "write `(cond ((= x 1) …) (else …))`"),
    ("seq sequence do", "put steps in order with `(begin first second)`"),
    ("for loop repeat", "write a recursive function, or `(while test …)`"),
    ("quote", "RefLang has no quote; a list is `(list 1 2)`"),
    ("throw raise", "stop with `(error \"message\" value)`; nothing can catch it"),
    ("try catch with-handlers", "an error cannot be caught; test first, as with `freed?` or `null?`"),
    ("struct define-struct define-record-type class", "make a record, as in `(record \"x\" 1 \"y\" 2)`, and read it with `(record-ref r \"x\")`"),
    ("check-equal? check-expect check-eq? check-true assert", "compare with `(= got expected)`, or keep your tests in a transcript"),
    ("mcons mcar mcdr set-mcar! set-mcdr!", "a pair never changes; put cells in it, as in `(cons (ref 1) (ref 2))`, and `set!` those"),
    ("exit quit", "leave the prompt with `:quit`"),
    ("help", "at the prompt, type `:help`"),
];

/// The same for Common Lisp and Emacs Lisp.
const LISP_WORDS: &[(&str, &str)] = &[
    ("setq setf", "name a value with `(define a 1)`, or change a cell with `(set! r 1)`"),
    ("defvar defparameter defconstant", "name a value with `(define a 1)`"),
    ("defun", "a function is `(define (f x) …)`"),
    ("progn", "put steps in order with `(begin first second)`"),
    ("funcall", "call a function directly: `(f 1)`"),
    ("mapcar", "write `(map f items)`"),
    ("princ prin1 terpri", "print with `(display value)` and `(newline)`"),
];

const SIGNS: &[(&str, &str)] = &[
    ("== ===", "equality is one `=`: `(= a b)`"),
    ("!= !== <> /= ~= ≠", "write `(not (= a b))`"),
    ("%", "write `(remainder a b)`"),
    ("&& &", "write `(and a b)`"),
    ("|| |", "write `(or a b)`"),
    ("! ~", "write `(not a)`"),
    ("=<", "write `<=`"),
    ("=>", "for \"at least\", write `>=`; a function is `(lambda (x) …)`"),
    ("++ +=", "add to a cell with `(set! r (+ (deref r) 1))`"),
    ("-- -=", "subtract from a cell with `(set! r (- (deref r) 1))`"),
    (":= <-", "change a cell with `(set! r value)`, or name a value with `(define x value)`"),
    ("** ^", "write `(real-power a b)`, or multiply: `(* n n)`"),
];

fn look_up(table: &[(&str, &'static str)], word: &str) -> Option<&'static str> {
    table.iter().find(|(words, _)| words.split(' ').any(|known| known == word)).map(|(_, help)| *help)
}

/// What to write for a word of another language.
pub fn instead_of(word: &str) -> Option<&'static str> {
    look_up(WORDS, word).or_else(|| look_up(FUNCTIONS, word))
}

/// For a name that has no binding. As an operand, `head` or `count` is more likely to be the user's own variable.
pub fn of_name(name: &str, scene: &Scene) -> Option<Hint> {
    let spot = &scene.spot;
    let is_passed =
        spot.index == 1 && spot.parent().is_some_and(|it| it.has_head(&["map", "filter", "foldl", "foldr"]));
    let is_called = spot.index == 0 && spot.next().is_some()
        || spot.next().is_some_and(|next| scene.item().touches(next));
    let help = match spot.around {
        _ if is_called || is_passed => look_up(FUNCTIONS, name).or_else(|| look_up(WORDS, name)),
        Some(_) if spot.index > 0 => look_up(WORDS, name),
        _ => instead_of(name),
    };
    help.map(Hint::new)
}

/// `==` is two tokens, and the error may be at either of them or at their call.
pub fn foreign_operator(scene: &Scene) -> Option<Hint> {
    let spot = &scene.spot;
    let items = if spot.item().is_list() { &spot.item().inside[..] } else { spot.siblings };
    // In `(c += 1)` the error is at `c`.
    let is_before_sign = spot.is_operator() && spot.item().name().is_some_and(is_name);
    let culprit = if spot.item().is_list() {
        items.first()?
    } else {
        items.get(spot.index + usize::from(is_before_sign))?
    };
    let is_sign = |item: &Item| !item.is_list() && !item.text.contains(char::is_alphanumeric);
    let mut runs = items.chunk_by(|a, b| a.touches(b) && is_sign(a) && is_sign(b));
    let run = runs.find(|run| run.iter().any(|item| item.start == culprit.start))?;
    look_up(SIGNS, &run.iter().map(|item| item.text).collect::<String>()).map(Hint::new)
}

/// A form of another Lisp, which may be refused for a quote inside it before its name is looked up.
pub fn other_lisp(scene: &Scene) -> Option<Hint> {
    let spot = &scene.spot;
    let is_quote = matches!(spot.item().kind, TokenKind::Unknown) && spot.item().text.contains('\'');
    let mut spots = std::iter::successors(Some(spot), |spot| spot.around.as_deref().filter(|_| is_quote));
    spots.find_map(|spot| {
        let is_at_fault = is_quote || spot.index == 0 || spot.item().text == "()";
        let name = spot.siblings[0].name().filter(|_| is_at_fault && spot.around.is_some())?;
        Some(Hint::new(format!("`{name}` is from another Lisp; here, {}", look_up(LISP_WORDS, name)?)))
    })
}
