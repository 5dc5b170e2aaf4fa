//! Asks the processor to start loading memory that will be read soon.

/// Has no effect but on speed, and none at all past the end of `values`.
#[inline(always)]
pub(crate) fn prefetch<V>(values: &[V], index: usize) {
    let address = values.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    #[allow(unsafe_code)]
    // SAFETY: the instruction exists, by the `cfg` above, and it never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
