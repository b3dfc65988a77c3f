#include "dsp/kernel.h"

#include <string.h>

#ifdef __x86_64__
static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}
#endif

static const struct {
    const Kernel *kernel;
    bool (*usable)(void); /* NULL: always */
} KERNELS[] = {
#ifdef __x86_64__
    {&KERNEL_AVX512, has_avx512},
    {&KERNEL_AVX2, has_avx2},
#endif
    {&KERNEL_BASELINE, NULL},
    {&KERNEL_PLAIN, NULL},
};

const Kernel *kernel_usable(int index)
{
    for (size_t i = 0; i < sizeof KERNELS / sizeof *KERNELS; i++)
        if ((!KERNELS[i].usable || KERNELS[i].usable()) && index-- == 0)
            return KERNELS[i].kernel;
    return NULL;
}

const Kernel *kernel_find(const char *name)
{
    for (int i = 0;; i++) {
        const Kernel *kernel = kernel_usable(i);
        if (!kernel || !name || strcmp(kernel->name, name) == 0)
            return kernel;
    }
}
