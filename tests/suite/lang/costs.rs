//! What a program costs grows no faster than its job. The cost is counted in steps or in memory, never in time.

use crate::support::{Folder, assert_has, piped};

#[test]
fn a_loop_over_a_strings_characters_takes_a_few_steps_for_each() {
    let submission = "count = proc(s: string, doublings: int) returns (int)
          for i: int in int$from_to(1, doublings) do s := s || s end
          found: int := 0
          at: int := 1
          while at <= string$size(s) do
            if string$substr(s, at, 1) = string$substr(s, string$size(s) + 1 - at, 1) then found := found + 1 end
            at := at + 1
          end
          return (found)
        end count";
    let homework = "$ :set lang clu\n$ count(\"abca\", 14)\n32768\n$ count(\"é€aé\", 14)\n32768";
    let folder = Folder::new().with("a.clu", submission).with("hw", homework);
    // There are 65,536 characters, so this allows about 500 steps for each.
    let marks = folder.run(&["grade", "--format", "csv", "--max-steps", "32000000", "hw", "a.clu"]).ok();
    assert_has(&marks, &["a.clu,2,2"]);
}

#[test]
fn a_long_chain_of_concatenations_keeps_its_order_and_no_partial_results() {
    let digits: Vec<String> = (0..30_000).map(|number| (number % 7).to_string()).collect();
    let program = |expression: String| {
        format!("start_up = proc() stream$putl(stream$primary_output(), {expression}) end start_up")
    };
    let run = |text: String| piped(&["--lang", "clu", "--max-memory", "100"], text);

    let strings: Vec<String> = digits.iter().map(|digit| format!("\"{digit}\"")).collect();
    assert_eq!(run(program(strings.join(" || "))).ok(), digits.concat() + "\n");

    let sequences: Vec<String> =
        strings[..5000].iter().map(|it| format!("sequence[string]$[{it}]")).collect();
    assert_eq!(
        run(program(format!("({})[4000]", sequences.join(" || ")))).ok(),
        format!("{}\n", digits[3999])
    );

    let with_a_number = format!("{0} || 7 || {0}", strings[..50].join(" || "));
    assert_eq!(run(program(with_a_number)).fails(1, &["string", "int"]).err.matches("Error").count(), 1);
}

#[test]
fn a_let_that_does_not_run_takes_no_memory() {
    let bindings: String = (0..100).map(|number| format!("(a{number} n)")).collect();
    let program = format!(
        "(define (down n) (cond ((< n 0) (let ({bindings}) a7)) ((= n 0) 0) (else (+ 1 (down (- n 1))))))
         (down 200000)"
    );
    // The slots of that `let` would take over 300 MiB.
    assert_eq!(piped(&["--max-memory", "128"], &program).ok(), "200000\n");
}
