//! The WebAssembly module's imports and exports. `../src/core.ts` is their other side.
//!
//! They stand apart from the interpreter because they need `unsafe`, which it forbids.

#![cfg(target_family = "wasm")]

use std::cell::RefCell;
use std::ffi::c_void;

use reflang::playground::{ENGINE, Engine, Playground};

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn receive(message: *const u8, length: usize);
    /// Calls [`resume`] with `work` on a new stack, and returns when that has.
    safe fn lend_stack(work: *mut c_void);
    /// Whether the engine's stack has room for some more calls. It tries [`descend`] to find out.
    safe fn has_room() -> bool;
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static PLAYGROUND: RefCell<Option<Playground>> = const { RefCell::new(None) };
}

/// Where the page is to write its next request.
#[unsafe(no_mangle)]
extern "C" fn make_room(length: usize) -> *mut u8 {
    REQUEST.set(vec![0; length]);
    REQUEST.with_borrow_mut(|request| request.as_mut_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn answer(can_lend_stacks: bool) {
    let send = |message: &str| receive(message.as_ptr(), message.len());
    if can_lend_stacks {
        ENGINE.set(Engine::LendsStacks(|mut work| lend_stack((&raw mut work).cast())));
    } else {
        ENGINE.set(Engine::HasOneStack(|| has_room()));
    }
    PLAYGROUND.with_borrow_mut(|playground| {
        playground.get_or_insert_with(|| Playground::new(send)).answer(&REQUEST.take())
    });
}

/// # Safety
///
/// `work` must be the argument of a call of [`lend_stack`] that has not returned.
#[unsafe(no_mangle)]
unsafe extern "C" fn resume(work: *mut c_void) {
    // SAFETY: the frame that owns the closure is suspended, so the closure is alive and nothing else uses it.
    unsafe { (*work.cast::<&mut dyn FnMut()>())() }
}

/// Nests that many calls. They use only the engine's stack, so it does no harm if the engine cuts them short.
#[unsafe(no_mangle)]
extern "C" fn descend(calls: u32) -> u32 {
    // The compiler cannot turn this into a loop, as it could a sum.
    if calls == 0 { 0 } else { descend(calls - 1).rotate_left(1) ^ calls }
}
