//! Runs each program in `benches/programs` beside its twins in Lua and Guile: `cargo bench [-- NAME…]`.

use std::fs;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use wait4::Wait4;

const REFLANG: &str = env!("CARGO_BIN_EXE_reflang");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
/// Each program's answer, and whether it counts in the mean.
const PROGRAMS: [(&str, &str, bool); 12] = [
    ("fib", "9227465", true),
    ("tak", "18", true),
    ("counter", "30000000", true),
    ("linked", "4501500", true),
    ("lists", "-1000000000", true),
    ("trees", "3276700", false),
    ("queens", "2680", false),
    ("sort", "50001050", false),
    ("arrays", "1077499782", false),
    ("bubble", "2277", false),
    ("matrix", "-1456815", false),
    ("records", "44", false),
];
const ROUNDS: usize = 7;
const START_UP_ROUNDS: usize = 300;
const SUBMISSIONS: usize = 1000;

#[derive(Clone, Copy)]
struct Cost {
    cpu_seconds: f64,
    wall_seconds: f64,
    peak_mib: f64,
}

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    let (lua, guile) = (peer("lua5.4", "-v"), peer("guile-3.0", "--version"));
    println!(
        "| program | CPU time | ÷ Lua | ÷ Guile | `--plain` ÷ Lua | peak MiB | Lua's | Guile's |\n|---|---|---|---|---|---|---|---|"
    );
    let mut ratios = Vec::new();
    for (name, answer, is_in_mean) in PROGRAMS.into_iter().filter(|(name, ..)| is_wanted(name)) {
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
        ratios.extend(ratio(lua).filter(|_| is_in_mean));
    }
    if ratios.len() == PROGRAMS.iter().filter(|(.., is_in_mean)| *is_in_mean).count() {
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("\ngeometric mean of the first five: {mean:.2} × Lua");
    }
    if is_wanted("start") {
        start_up(lua)?;
    }
    if is_wanted("scale") {
        scaling()?;
    }
    if is_wanted("grade") {
        grading()?;
    }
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

fn start_up(lua: Option<&str>) -> Result<()> {
    let command = |program: &str, text: &str| [program, "-e", text].map(str::to_owned).to_vec();
    let commands = [Some(command(REFLANG, "1")), lua.map(|lua| command(lua, "print(1)"))];
    if let [Some(ours), lua] = least_costs(&commands, "1", START_UP_ROUNDS)? {
        let ratio = shown(lua.map(|lua| ours.cpu_seconds / lua.cpu_seconds), 2);
        println!("start-up: {:.2} ms, {ratio} × Lua", ours.cpu_seconds * 1000.0);
    }
    Ok(())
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
