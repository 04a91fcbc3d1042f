//! The layout of pictures, as properties of what `draw` writes.

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use crate::support::{Folder, assert_has, files, piped, reflang};

type Point = (i32, i32);
/// The top left and bottom right corners.
type Rect = (Point, Point);

struct Picture {
    size: Point,
    /// Each with its heading.
    boxes: Vec<(Rect, String)>,
    fields: Vec<Rect>,
    arrows: Vec<Vec<Point>>,
}

fn picture(arguments: &[&str]) -> Picture {
    let svg = reflang(&[&["draw", "-o", "-"], arguments].concat()).out;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let number = |node: roxmltree::Node, name: &str| node.attribute(name).unwrap().parse::<i32>().unwrap();
    let with_class =
        |class: &'static str| document.descendants().filter(move |it| it.attribute("class") == Some(class));
    let rect = |it| {
        (
            (number(it, "x"), number(it, "y")),
            (number(it, "x") + number(it, "width"), number(it, "y") + number(it, "height")),
        )
    };
    let point =
        |text: &str| text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap();
    Picture {
        size: (number(document.root_element(), "width"), number(document.root_element(), "height")),
        boxes: with_class("edge")
            .map(|it| (rect(it), it.next_sibling().unwrap().text().unwrap().to_owned()))
            .collect(),
        fields: with_class("rule value").map(rect).collect(),
        arrows: document
            .descendants()
            .filter_map(|it| it.attribute("points"))
            .map(|it| it.split(' ').map(point).collect())
            .collect(),
    }
}

fn holds((from, to): Rect, (x, y): Point) -> bool {
    (from.0..=to.0).contains(&x) && (from.1..=to.1).contains(&y)
}

fn touches(a: Rect, b: Rect) -> bool {
    a.0.0 <= b.1.0 && b.0.0 <= a.1.0 && a.0.1 <= b.1.1 && b.0.1 <= a.1.1
}

impl Picture {
    #[track_caller]
    fn assert_is_clear(&self, program: &str) {
        let segments = |arrow: &Vec<Point>| {
            arrow.windows(2).map(|it| (it[0].min(it[1]), it[0].max(it[1]))).collect::<Vec<Rect>>()
        };
        for (index, arrow) in self.arrows.iter().enumerate() {
            let (start, end) = (arrow[0], arrow[arrow.len() - 1]);
            assert!(self.fields.iter().any(|&field| holds(field, start)), "{program}");
            for (position, segment) in segments(arrow).into_iter().enumerate() {
                let is_own = |rect: Rect| {
                    position == 0 && holds(rect, start) || position + 2 == arrow.len() && holds(rect, end)
                };
                assert!(
                    self.boxes.iter().all(|&(rect, _)| is_own(rect) || !touches(rect, segment)),
                    "{program}"
                );
                let is_level = |(from, to): Rect| from.1 == to.1;
                let mut earlier = self.arrows[..index].iter().flat_map(segments);
                assert!(
                    earlier.all(|other| is_level(other) != is_level(segment) || !touches(other, segment)),
                    "{program}"
                );
            }
        }
    }

    fn heading_at(&self, point: Point) -> Option<&str> {
        self.boxes
            .iter()
            .rfind(|(rect, _)| holds(*rect, point))
            .map(|(_, heading)| heading.trim_end_matches(" freed").trim_end_matches(" lost"))
    }
}

#[test]
fn in_random_heaps_each_arrow_has_a_way_of_its_own_to_what_it_means() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(1..24);
        let mut program: String = (0..count).map(|n| format!("(define r{n} (ref 0))")).collect();
        let mut meant = Vec::new();
        for n in 0..count {
            let [a, b, c] = [(); 3].map(|()| rng.usize(..count));
            let shapes = [
                format!("r{a}"),
                format!("(list r{a} 1 r{b} r{c})"),
                format!("(cons r{a} r{b})"),
                format!("(array r{a} r{b} \"text\" r{c})"),
                format!(
                    "(record \"left\" r{a} \"a long name for a field\" r{b} \"and yet another long one\" 0)"
                ),
                format!("(let ((x r{a}) (y r{b})) (lambda () x y))"),
            ];
            let shape = rng.usize(..shapes.len());
            program += &format!("(begin (set! r{n} {}) 0)", shapes[shape]);
            if shape == 0 {
                meant.push((format!("loc:{n}"), format!("loc:{a}")));
            }
        }
        program.extend((0..count).filter(|_| rng.bool()).map(|n| format!("(define r{n} r0)")));
        let picture = picture(&["-e", &program]);
        picture.assert_is_clear(&program);
        let ends = |arrow: &Vec<Point>| {
            Some((picture.heading_at(arrow[0])?.to_owned(), picture.heading_at(*arrow.last()?)?.to_owned()))
        };
        let drawn: Vec<_> = picture.arrows.iter().filter_map(ends).collect();
        assert!(meant.iter().all(|link| drawn.contains(link)), "{program}");
        let text = piped(&[], format!("{program}\n:draw")).ok();
        assert!(text.lines().all(|line| line.width() <= 100) && text.contains("loc:0"), "{text}");
    }
}

#[test]
fn homework_fits_a_slide_however_it_is_encoded() {
    let nodes = [
        "(list k (ref l) (ref r))",
        "(ref (list (ref k) (ref l) (ref r)))",
        "(cons k (cons (ref l) (ref r)))",
        "(list k l r)",
        "(array k l r)",
        "(record \"key\" k \"left\" (ref l) \"right\" (ref r))",
        "(let ((left (ref l)) (right (ref r))) (lambda (op) k left right))",
    ];
    for node in nodes {
        // Balanced, lopsided, and a list of 30.
        for (split, count) in
            [("(quotient n 2)", 15), ("(quotient n 5)", 15), ("(min 2 (- n 1))", 15), ("0", 30)]
        {
            let program = format!(
                "(define (node k l r) {node}) (define (tree n) (if (= n 0) (list) (node n (tree {split}) (tree (- n 1 {split})))))
                 (define root (tree {count}))"
            );
            let picture = picture(&["-e", &program]);
            picture.assert_is_clear(&program);
            assert!(
                picture.size.0 <= 1600 && picture.size.1 <= 1100 && picture.arrows.len() >= count,
                "{:?} {program}",
                picture.size
            );
        }
    }
    for path in files("tests/data/pictures", "") {
        let picture = picture(&[&path]);
        picture.assert_is_clear(&path);
        assert!(
            picture.size.0 <= 1600 && picture.size.1 <= if path.ends_with("matrix.scm") { 450 } else { 1100 },
            "{path}"
        );
    }
}

#[test]
fn a_tree_grows_downwards_and_a_list_is_a_row() {
    let tree = picture(&["tests/data/pictures/tree15.scm"]);
    assert!(tree.arrows[1..].iter().filter(|arrow| arrow[0].1 < arrow[arrow.len() - 1].1).count() >= 44);
    let list = picture(&["tests/data/pictures/list5.scm"]);
    assert!(
        list.arrows.len() == 10
            && list.arrows.iter().all(|arrow| arrow.len() == 2 && arrow[0].1 == list.arrows[0][0].1)
    );
}

#[test]
fn what_a_frame_holds_at_a_fault_is_not_lost() {
    let folder =
        Folder::new().with("a.scm", "(define (f r) (let ((s (ref r))) (car s))) (ref 0) (+ 1 (f (ref 1)))");
    for name in ["a.json", "a.svg", "a.dot"] {
        assert_eq!(
            folder.run(&["draw", "a.scm", "-o", name]).fails(1, &["`car`"]).err.matches("Error").count(),
            1
        );
    }
    let json: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    assert_eq!(
        (&json["frames"][0]["title"], &json["frames"][0]["fields"][1]["name"]),
        (&"f".into(), &"s".into())
    );
    for name in ["a.json", "a.svg", "a.dot"] {
        assert_eq!(folder.read(name).matches("definitely lost").count(), 1);
    }
    assert_has(&folder.piped(&[], ":load a.scm\n:draw").out, &["loc:0 lost", "loc:2 lost"]);
}

#[test]
fn a_dense_heap_keeps_some_arrows_and_names_the_other_targets() {
    let dense =
        "(define cells (map ref (range 0 31))) (map (lambda (c) (set! c (map (lambda (d) d) cells))) cells)";
    let picture = crate::support::reflang(&["draw", "-e", dense, "-o", "-"]).ok();
    assert!((30..600).contains(&picture.matches("<polyline").count()));
    assert!(picture.matches(">loc:7<").count() > 1);
}
