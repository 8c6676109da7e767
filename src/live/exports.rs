//! What the WebAssembly module exports. The page writes a question where `question` says, calls `think`, and reads
//! as many bytes as that gives from `answer`.

use std::cell::RefCell;

use super::Page;

thread_local! {
    static PAGE: RefCell<Page> = RefCell::default();
    static BYTES: RefCell<Vec<u8>> = RefCell::default();
}

// Rust asks for `unsafe` only because an unmangled name could clash with another; the module exports just these.
#[unsafe(no_mangle)]
extern "C" fn question(length: usize) -> *mut u8 {
    BYTES.with_borrow_mut(|bytes| {
        bytes.resize(length, 0);
        bytes.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn think() -> usize {
    BYTES.with_borrow_mut(|bytes| {
        *bytes = PAGE.with_borrow_mut(|page| page.answer(bytes)).to_string().into_bytes();
        bytes.len()
    })
}

#[unsafe(no_mangle)]
extern "C" fn answer() -> *const u8 {
    BYTES.with_borrow(|bytes| bytes.as_ptr())
}
