/* The choice of kernels. */
#include "vector/kernels.h"

const Kernels *kernels_choose(unsigned widest) {
#ifdef HAVE_AVX512
    /* VBMI is not used, but marks the processors that do not slow down for these vectors. */
    if (widest >= 64 && __builtin_cpu_supports("avx512vbmi") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("bmi2")) {
        return &widest_kernels;
    }
#endif
#if defined(HAVE_X86_VECTORS)
    if (widest >= 32 && __builtin_cpu_supports("avx2")) {
        return &wide_kernels;
    }
    if (widest >= 16 && __builtin_cpu_supports("ssse3")) {
        return &narrow_kernels;
    }
#elif defined(HAVE_NEON)
    if (widest >= 16) {
        return &narrow_kernels;
    }
#endif
    (void)widest;
    return &portable_kernels;
}
