//! Random sessions, for the tests and for the fuzzer.
//!
//! Most of their expressions are sound, so that the faulty ones fail deep inside.

/// The shapes of an expression of each kind: a number, a boolean, a list of numbers, a reference to a number,
/// a function on numbers, an array and a record.
///
/// A capital is an expression of that kind. `x:K` binds `x` to one from there on, and `#` makes a name unique.
const SHAPES: [(char, &[&str]); 7] = [
    (
        'N',
        &[
            "(+ N N)",
            "(- N N N)",
            "(* N N)",
            "(/ N N)",
            "(- N)",
            "(remainder N N)",
            "(quotient N 2)",
            "(int-add N N)",
            "(if B N N)",
            "(cond (B N) (B N N) (else N))",
            "(deref R)",
            "(deref R)",
            "(set! R N)",
            "(update! R F)",
            "(F N)",
            "(F N)",
            "(car (cons N L))",
            "(car L)",
            "(length L)",
            "(foldl + N L)",
            "(max N (abs N))",
            "(begin (display N) (swap! R R) N)",
            "(begin (free R) N)",
            "(let ((a N) (b R)) a:N b:R N)",
            "(let* ((a R) a:R (b F) b:F (a N) a:N) N N)",
            "(let-local ((r (ref N)) r:R (s R) s:R) N)",
            "(block out (let-local ((r (ref N)) r:R) (+ N (if B (leave out N) N))))",
            "(let ((f F) (r R)) ((lambda (f r) f:F r:R N) f r))",
            "(let ((i# (array))) (while (< (array-size i#) 2) N (array-push! i# 0)) N)",
            "(letrec ((up# (lambda (n# a) (cond ((< n# 1) a) a:N (else (up# (- n# 1) N)))))) (up# 2 1))",
            "(letrec ((e# (lambda (n#) (or (and (= n# 0) N) (o# n#)))) (o# (lambda (n#) N))) (o# 1))",
            "(letrec ((e# (lambda (n#) (cond ((= n# 0) N) (#t (o#))))) (o# (lambda () (+ N (e# 0))))) (e# 1))",
            "(array-ref A 0)",
            "(array-set! A N N)",
            "(array-push! A N)",
            "(array-size A)",
            "(record-ref D \"a\")",
            "(record-set! D \"b\" N)",
            "(let ((o A) (i (quotient N 9))) o:A (+ (array-ref o i) (array-set! o i N)))",
            "(let ((o A) (r (ref 0))) o:A r:R (array-set! o (deref r) N) (array-ref o (deref r)))",
            "(let ((o A)) (array-set! o 0 (begin (array-push! o N) (array-remh! o))))",
            "(record-ref D (if B \"a\" \"b\"))",
            "(record-set! D (if B \"a\" \"b\") N)",
            "(let ((o D)) o:D (record-set! o \"a\" (if B N (begin (free o) N))))",
            "(let ((r R)) r:R (if (< (deref r) N) (- (deref r) N) N))",
            "(letrec ((to# (lambda (a n# b) a:N b:R (cond ((< n# 1) N) (else (to# a (- n# 1) b)))))) (to# 1 2 (ref 3)))",
            "((if B + *) N N)",
            "((lambda (op#) (op# N N)) +)",
            "((lambda (op#) (- (op# N N))) max)",
            "((deref (ref -)) N N)",
            "((car (list set!)) R N)",
            // The accelerator declines a function that holds a mistake like this one.
            "(if #t N (leave nowhere))",
            "(if #f if (F N))",
        ],
    ),
    (
        'B',
        &[
            "(< N N)",
            "(= N N)",
            "(>= N N)",
            "(= R R)",
            "(= F F)",
            "(= L L)",
            "(> L L)",
            "(< \"a\" \"b\")",
            "(not B)",
            "(and B B)",
            "(or B B B)",
            "(null? L)",
            "(number? N)",
            "(even? N)",
            "(freed? R)",
        ],
    ),
    ('L', &["(list N N)", "(cons N L)", "(cdr (cons N L))", "(map F L)", "(append L L)", "(array->list A)"]),
    (
        'R',
        &[
            "(ref N)",
            "(ref N)",
            "(if B R R)",
            "(deref (ref R))",
            "(cdr (cons R R))",
            "(car (map ref (cons N L)))",
            "(let ((box (ref R))) (set! box R) (deref box))",
            "(let ((r R)) r:R N r)",
        ],
    ),
    (
        'F',
        &[
            "(lambda (a) a:N N)",
            "(lambda (b) b:N N N)",
            "(let ((r R)) r:R (lambda (a) a:N N))",
            "(letrec ((f# (lambda (a) (g# a))) (g# (lambda (a) a:N N)) (h# (lambda () R))) f#)",
        ],
    ),
    ('A', &["(array N N)", "(array-copy A)"]),
    ('D', &["(record \"a\" N \"b\" N)", "(record \"b\" N \"c\" R \"a\" N)", "(record-copy D)"]),
];
const LEAVES: [(char, &[&str]); 7] = [
    ('N', &["0", "1", "2", "-3", "0.5"]),
    ('B', &["#t", "#f"]),
    ('L', &["(list)", "(list 1 2)"]),
    ('R', &["(ref 1)"]),
    ('F', &["abs", "-", "(lambda (a) a)"]),
    ('A', &["(array 7)"]),
    ('D', &["(record \"a\" 1 \"b\" 2)"]),
];
const FAULTS: &[&str] = &[
    "unknown",
    "\"text\"",
    "(begin)",
    "(empty-ref)",
    "(pin (ref 0))",
    "(+ (ref 0) 1)",
    "(error \"no\" 1)",
    "(lambda () 1)",
    "(abs 1 2)",
    "(cons 1)",
    "(while)",
    "or",
];
/// No loop above depends on these names, so every session ends.
const TAKEOVERS: &[&str] = &[
    "(define (abs n) 7)",
    "(define (not b) b)",
    "(define (and a b) b)",
    "(define (if a b c) c)",
    "(define (deref r) 9)",
    "(define (set! r v) v)",
    "(define + *)",
];

pub struct Sessions {
    /// Gives a number below its argument.
    choose: Box<dyn FnMut(usize) -> usize>,
    scope: Vec<(String, char)>,
    names: usize,
}

impl Sessions {
    pub fn new(choose: impl FnMut(usize) -> usize + 'static) -> Sessions {
        Sessions { choose: Box::new(choose), scope: Vec::new(), names: 0 }
    }

    /// Inputs, one to a line. Each expression comes after one of `views`, and the heap is shown at the end.
    pub fn session(&mut self, inputs: usize, views: &[&str]) -> String {
        (self.scope, self.names) = (Vec::new(), 0);
        let inputs: String = (0..inputs).map(|_| self.input(views) + "\n").collect();
        inputs + ":heap\n:leaks\n:env\n:reset\n"
    }

    fn input(&mut self, views: &[&str]) -> String {
        let kind = self.pick(&['N', 'N', 'N', 'F', 'F', 'R', 'R', 'B', 'L', 'A', 'D']);
        let expression = self.expression(kind, 3);
        match (self.choose)(40) {
            0 => self.pick(TAKEOVERS).to_owned(),
            1 => ":gc".to_owned(),
            2..18 => {
                self.names += 1;
                self.scope.push((format!("g{}", self.names), kind));
                format!("(define g{} {expression})", self.names)
            }
            _ => format!("{}{expression}", self.pick(views)),
        }
    }

    fn expression(&mut self, mut kind: char, depth: usize) -> String {
        match (self.choose)(150) {
            0 => return self.pick(FAULTS).to_owned(),
            1 => kind = self.pick(&SHAPES).0,
            _ => {}
        }
        let of_kind =
            |table: &[(char, &'static [&'static str])]| table.iter().find(|it| it.0 == kind).unwrap().1;
        if depth > 0 && (self.choose)(4) > 0 {
            let shape = self.pick(of_kind(&SHAPES));
            return self.filled(shape, depth - 1);
        }
        let is_visible = |name: &str| self.scope.iter().rfind(|it| it.0 == name).unwrap().1 == kind;
        let names: Vec<String> =
            self.scope.iter().map(|it| it.0.clone()).filter(|name| is_visible(name)).collect();
        if !names.is_empty() && (self.choose)(4) > 0 {
            names[(self.choose)(names.len())].clone()
        } else {
            self.pick(of_kind(&LEAVES)).to_owned()
        }
    }

    fn filled(&mut self, shape: &str, depth: usize) -> String {
        self.names += 1;
        let (outer, unique, mut text) = (self.scope.len(), self.names, String::new());
        let mut chars = shape.chars().peekable();
        while let Some(c) = chars.next() {
            if chars.next_if_eq(&':').is_some() {
                self.scope.push((c.to_string(), chars.next().unwrap()));
            } else if c.is_ascii_uppercase() {
                text += &self.expression(c, depth);
            } else if c == '#' && text.ends_with(char::is_alphabetic) {
                text += &unique.to_string();
            } else {
                text.push(c);
            }
        }
        self.scope.truncate(outer);
        text
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.choose)(choices.len())]
    }
}
