//! The smallest program that runs RefLang: the `lang` folder, and a host that can only print.
//!
//! `tests/suite/project/architecture.rs` builds this by itself, and gives it a program as its argument.

#[path = "../../src/lang/mod.rs"]
mod lang;

use std::io::{self, Write};
use std::rc::Rc;
use std::time::Instant;

use lang::SourceId;
use lang::eval::{Accelerator, Application, Evaluator};
use lang::machine::builtins::Site;
use lang::machine::{Fallible, Host, Interrupt, Machine, Notice, Options, Reason};
use lang::runtime::{Str, Value};
use lang::syntax::{Expr, Form};

fn main() {
    let text = std::env::args().nth(1).expect("a program");
    let sexps = lang::reader::read(&text, SourceId::default()).expect("it can be read");
    let forms = lang::syntax::parse(&sexps).expect("it is well formed");
    let mut machine = Machine::new(Rc::new(Printer), Interrupt::default());
    machine.set_options(Options { plain: true, ..Options::default() });
    for form in &forms {
        let result = machine.top_level(form.span(), |machine| {
            let mut evaluator = Evaluator { machine, accelerator: &mut NoAccelerator };
            evaluator.form(form).map_err(|unwind| unwind.into_failure())
        });
        assert!(result.is_ok(), "the form at byte {} failed", form.span().start);
    }
}

struct Printer;

impl Host for Printer {
    fn write(&self, text: &str) -> io::Result<()> {
        io::stdout().write_all(text.as_bytes())
    }

    fn flush(&self) -> io::Result<()> {
        io::stdout().flush()
    }

    fn is_mid_line(&self) -> bool {
        false
    }

    fn notice(&self, _: &mut Machine, _: Notice) -> Fallible<()> {
        Ok(())
    }

    fn read(&self, _: &mut Machine, site: &Site, _: &Str) -> Fallible<String> {
        Err(Reason::File(Box::new("this host has no files")).at(site.span))
    }

    fn load(&self, machine: &mut Machine, site: &Site, file: &Str) -> Fallible<Rc<[Form]>> {
        self.read(machine, site, file).map(|_| Rc::default())
    }

    fn finish_load(&self) {}

    fn now(&self) -> Instant {
        Instant::now()
    }

    fn stack_check(&self) -> fn(usize) -> bool {
        |_| true
    }

    fn release_unused_memory(&self) {}
}

struct NoAccelerator;

impl Accelerator for NoAccelerator {
    fn value(&mut self, _: &mut Machine, _: &Expr) -> Option<Fallible<Value>> {
        None
    }

    fn apply(&mut self, _: &mut Machine, _: Box<Application>) -> Fallible<Value> {
        unreachable!("the `plain` option turns the accelerator off")
    }
}
