//! Runs each program in `benches/programs` beside its twins in Lua and Guile: `cargo bench [-- NAME…]`.
//!
//! It fails if a figure is worse than the speed floor.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

const REFLANG: &str = env!("CARGO_BIN_EXE_reflang");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
/// Each program's name and answer.
const PROGRAMS: [(&str, &str); 12] = [
    ("fib", "9227465"),
    ("tak", "18"),
    ("counter", "30000000"),
    ("linked", "4501500"),
    ("lists", "-1000000000"),
    ("trees", "3276700"),
    ("queens", "2680"),
    ("sort", "50001050"),
    ("arrays", "1077499782"),
    ("bubble", "2277"),
    ("matrix", "-1456815"),
    ("records", "44"),
];

// The speed floor. Each figure is a CPU time divided by Lua's.
const MAX_MEAN: f64 = 0.9;
const MAX_RATIO: f64 = 2.5;
const MAX_MEAN_OF_FIRST_FIVE: f64 = 0.8;
/// For each of the first five programs, and for `queens`.
const MAX_RATIO_OF_CORE: f64 = 1.25;
const MAX_START_UP_RATIO: f64 = 2.0;

const ROUNDS: usize = 7;
const START_UP_ROUNDS: usize = 300;
const SUBMISSIONS: usize = 1000;

#[derive(Clone, Copy)]
struct Cost {
    cpu_seconds: f64,
    wall_seconds: f64,
    peak_mib: f64,
}

/// A ratio to Lua's time, and the most that the floor allows for it.
struct Figure {
    name: String,
    ratio: f64,
    max: f64,
}

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    let lua = peer("lua5.4", "-v");
    let guile = peer("guile-3.0", "--version");
    println!(
        "| program | CPU time | ÷ Lua | ÷ Guile | `--plain` ÷ Lua | peak MiB | Lua's | Guile's |\n|---|---|---|---|---|---|---|---|"
    );
    let mut figures = Vec::new();
    for (index, (name, answer)) in PROGRAMS.into_iter().enumerate().filter(|(_, (name, _))| is_wanted(name)) {
        let program = format!("benches/programs/{name}.scm");
        let commands = [
            Some(vec![REFLANG.to_owned(), program.clone()]),
            lua.map(|lua| vec![lua.to_owned(), format!("benches/programs/{name}.lua")]),
            guile.zip(Some(guile_twin(name, &program)?)).map(|(guile, twin)| vec![guile.to_owned(), twin]),
        ];
        let [Some(ours), lua, guile] = least_costs(&commands, answer, ROUNDS)? else { continue };
        // It takes far longer, and one run shows that well enough.
        let [plain] =
            least_costs(&[Some([REFLANG, "--plain", &program].map(str::to_owned).to_vec())], answer, 1)?;
        let plain_ratio = plain.zip(lua).map(|(plain, lua)| plain.cpu_seconds / lua.cpu_seconds);
        let ratio = |peer: Option<Cost>| peer.map(|peer| ours.cpu_seconds / peer.cpu_seconds);
        let peaks = [Some(ours), lua, guile].map(|cost| shown(cost.map(|cost| cost.peak_mib), 0)).join(" | ");
        println!(
            "| {name} | {:.2} s | {} | {} | {} | {peaks} |",
            ours.cpu_seconds,
            shown(ratio(lua), 2),
            shown(ratio(guile), 2),
            shown(plain_ratio, 0)
        );
        let max = if index < 5 || name == "queens" { MAX_RATIO_OF_CORE } else { MAX_RATIO };
        figures.extend(ratio(lua).map(|ratio| Figure { name: name.to_owned(), ratio, max }));
    }
    println!();
    if figures.len() == PROGRAMS.len() {
        let of_all = geometric_mean("all twelve", &figures, MAX_MEAN);
        let of_first_five = geometric_mean("the first five", &figures[..5], MAX_MEAN_OF_FIRST_FIVE);
        figures.extend([of_all, of_first_five]);
    }
    if is_wanted("start") {
        figures.extend(start_up(lua)?);
    }
    if is_wanted("scale") {
        scaling()?;
    }
    if is_wanted("grade") {
        grading()?;
    }
    check_floor(&figures)
}

fn geometric_mean(group: &str, figures: &[Figure], max: f64) -> Figure {
    let product: f64 = figures.iter().map(|figure| figure.ratio).product();
    let ratio = product.powf(1.0 / figures.len() as f64);
    let name = format!("geometric mean of {group}");
    println!("{name}: {ratio:.2} × Lua");
    Figure { name, ratio, max }
}

fn check_floor(figures: &[Figure]) -> Result<()> {
    if figures.is_empty() {
        println!("\nNothing was compared with Lua, so the floor is not checked.");
        return Ok(());
    }
    println!("\n| the floor | ÷ Lua | at most | |\n|---|---|---|---|");
    for Figure { name, ratio, max } in figures {
        println!("| {name} | {ratio:.2} | {max} | {} |", if ratio <= max { "kept" } else { "MISSED" });
    }
    ensure!(figures.iter().all(|figure| figure.ratio <= figure.max), "the speed floor is missed");
    Ok(())
}

fn peer(name: &'static str, version_flag: &str) -> Option<&'static str> {
    let is_there = Command::new(name).arg(version_flag).output().is_ok();
    if !is_there {
        println!("{name} is not installed, and is skipped");
    }
    is_there.then_some(name)
}

/// The same program as a Guile module, which lets Guile compile calls between its definitions directly.
fn guile_twin(name: &str, program: &str) -> Result<String> {
    let text = fs::read_to_string(program)?.replace("//", ";").replace("(set! ", "(store! ");
    let (definitions, last) = text.trim_end().rsplit_once('\n').unwrap_or_default();
    let additions = include_str!("guile.scm");
    let twin = format!("{SCRATCH}/{name}.scm");
    fs::write(&twin, format!("(define-module (twin))\n{additions}{definitions}\n(display {last})\n"))?;
    Ok(twin)
}

/// The commands take turns, so that a busy machine slows them alike. Guile compiles in its first round only.
fn least_costs<const N: usize>(
    commands: &[Option<Vec<String>>; N],
    answer: &str,
    rounds: usize,
) -> Result<[Option<Cost>; N]> {
    let mut least: [Option<Cost>; N] = [None; N];
    for _ in 0..rounds {
        for (command, least) in commands.iter().zip(&mut least) {
            let Some(command) = command else { continue };
            let (cost, output) = measure(command)?;
            ensure!(output.trim() == answer, "{command:?} printed {output:?}, not {answer}");
            *least = Some(least.filter(|least| least.cpu_seconds < cost.cpu_seconds).unwrap_or(cost));
        }
    }
    Ok(least)
}

fn measure(command: &[String]) -> Result<(Cost, String)> {
    let started = Instant::now();
    let mut process = Command::new(&command[0]);
    let mut child = process
        .args(&command[1..])
        .env("XDG_CACHE_HOME", SCRATCH)
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let mut output = String::new();
    child.stdout.take().map(|mut stdout| stdout.read_to_string(&mut output)).transpose()?;
    let usage = child.wait4()?.rusage;
    let (cpu_seconds, wall_seconds) =
        ((usage.utime + usage.stime).as_secs_f64(), started.elapsed().as_secs_f64());
    Ok((Cost { cpu_seconds, wall_seconds, peak_mib: usage.maxrss as f64 / f64::from(1 << 20) }, output))
}

fn shown(figure: Option<f64>, decimals: usize) -> String {
    figure.map_or("-".to_owned(), |figure| format!("{figure:.decimals$}"))
}

fn start_up(lua: Option<&str>) -> Result<Option<Figure>> {
    let command = |program: &str, text: &str| [program, "-e", text].map(str::to_owned).to_vec();
    let commands = [Some(command(REFLANG, "1")), lua.map(|lua| command(lua, "print(1)"))];
    let [Some(ours), lua] = least_costs(&commands, "1", START_UP_ROUNDS)? else { return Ok(None) };
    let ratio = lua.map(|lua| ours.cpu_seconds / lua.cpu_seconds);
    println!("start-up: {:.2} ms, {} × Lua", ours.cpu_seconds * 1000.0, shown(ratio, 2));
    Ok(ratio.map(|ratio| Figure { name: "start-up".to_owned(), ratio, max: MAX_START_UP_RATIO }))
}

/// What ten times the input costs, for many small forms and for one wide one.
fn scaling() -> Result<()> {
    let definitions =
        |count: usize| (0..count).map(|n| format!("(define x{n} (ref {n}))\n")).collect::<String>() + "0";
    let operands = |count: usize| format!("(+ {})", "0 ".repeat(count));
    let shapes =
        [("definitions", 50_000, definitions as fn(usize) -> String), ("operands", 300_000, operands)];
    for (shape, count, text) in shapes {
        let command = |count: usize| {
            let path = format!("{SCRATCH}/{shape}-{count}.scm");
            fs::write(&path, text(count)).map(|()| Some(vec![REFLANG.to_owned(), path]))
        };
        if let [Some(small), Some(large)] = least_costs(&[command(count)?, command(10 * count)?], "0", 3)? {
            let (time, memory) = (large.cpu_seconds / small.cpu_seconds, large.peak_mib / small.peak_mib);
            println!("10 × {count} {shape}: {time:.1} × the time, {memory:.1} × the memory");
        }
    }
    Ok(())
}

/// A Canvas download, in which each student has handed in the example homework's model answer.
fn grading() -> Result<()> {
    let (model, download) = (fs::read("examples/gradescope/model.scm")?, format!("{SCRATCH}/class.zip"));
    let mut archive = rawzip::ZipArchiveWriter::new(fs::File::create(&download)?);
    for number in 0..SUBMISSIONS {
        let (mut entry, counter) =
            archive.new_file(format!("student_{number}_{}_hw.scm", 9000 + number)).start()?;
        let mut writer = counter.wrap(&mut entry);
        writer.write_all(&model)?;
        let written = writer.finish()?.1;
        entry.finish(written)?;
    }
    archive.finish()?;
    let command = [
        REFLANG,
        "grade",
        "--load",
        "examples/gradescope/given.scm",
        "examples/gradescope/homework.transcript",
        &download,
    ];
    let (cost, output) = measure(&command.map(str::to_owned))?;
    ensure!(output.matches(" 15/15 ").count() == SUBMISSIONS, "wrong marks:\n{output}");
    println!(
        "grading {SUBMISSIONS} students: {:.2} s by the clock, {:.0} MiB",
        cost.wall_seconds, cost.peak_mib
    );
    Ok(())
}
