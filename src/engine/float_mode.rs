//! Flushes denormal numbers to zero while a block is processed. A dying tail is full of them, and
//! many processors handle them a hundred times more slowly.
#![allow(unsafe_code)]

/// Puts the thread's floating-point mode back when it is dropped.
pub(super) struct FlushDenormals(usize);

impl FlushDenormals {
    pub fn new() -> Self {
        let mode = register::get();
        register::set(mode | register::FLUSH);
        Self(mode)
    }
}

impl Drop for FlushDenormals {
    fn drop(&mut self) {
        register::set(self.0);
    }
}

#[cfg(target_arch = "x86_64")]
mod register {
    /// Flush to zero, and denormals are zero.
    pub const FLUSH: usize = 1 << 15 | 1 << 6;

    pub fn get() -> usize {
        let mut mode = 0_u32;
        // SAFETY: this writes four bytes, to `mode`.
        unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode as usize
    }

    pub fn set(mode: usize) {
        let mode = mode as u32;
        // SAFETY: the value came from this register, and only the flush bits were added.
        unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    pub const FLUSH: usize = 1 << 24;

    pub fn get() -> usize {
        let mode;
        // SAFETY: this only reads a register.
        unsafe { std::arch::asm!("mrs {}, fpcr", out(reg) mode, options(nostack, preserves_flags)) };
        mode
    }

    pub fn set(mode: usize) {
        // SAFETY: the value came from this register, and only the flush bit was added.
        unsafe { std::arch::asm!("msr fpcr, {}", in(reg) mode, options(nostack, preserves_flags)) };
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub const FLUSH: usize = 0;

    pub fn get() -> usize {
        0
    }

    pub fn set(_: usize) {}
}
