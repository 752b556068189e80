/* Choice of vector instructions at run time. Each *_simd.c file is compiled once for every
 * instruction set, and names its functions with RFI_KERNEL. */
#ifndef RFI_DISPATCH_H
#define RFI_DISPATCH_H

#include "core/context.h"

/* Arrays that kernels work on are aligned, and padded to a multiple of this many values. */
enum { RFI_WIDEST = 8 };

static inline size_t rfi_padded(size_t count)
{
    return (count + RFI_WIDEST - 1) / RFI_WIDEST * RFI_WIDEST;
}

#if defined(__x86_64__)
#define RFI_DECLARE_KERNEL(result, name, parameters) \
    result name##_portable parameters; \
    result name##_avx2 parameters; \
    result name##_avx512 parameters
#define RFI_CALL(context, name, ...) \
    ((context)->instructions == RF_INSTRUCTIONS_AVX512 ? name##_avx512 \
     : (context)->instructions == RF_INSTRUCTIONS_AVX2 ? name##_avx2 \
                                                       : name##_portable)(__VA_ARGS__)
#else
#define RFI_DECLARE_KERNEL(result, name, parameters) result name##_portable parameters
#define RFI_CALL(context, name, ...) ((void)(context), name##_portable(__VA_ARGS__))
#endif

#endif
