#define _DEFAULT_SOURCE
#include "core/pages.h"

#include <stdint.h>
#include <sys/mman.h>

void *rfi_pages_map(size_t size)
{
#ifdef MADV_HUGEPAGE
    char *mapped = mmap(NULL, size + RFI_HUGE_PAGE, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    const size_t before = -(uintptr_t)mapped & (RFI_HUGE_PAGE - 1);
    if (before)
        rfi_pages_unmap(mapped, before);
    rfi_pages_unmap(mapped + before + size, RFI_HUGE_PAGE - before);
    (void)madvise(mapped + before, size, MADV_HUGEPAGE); /* small pages will do */
    return mapped + before;
#else
    (void)size;
    return NULL;
#endif
}

void rfi_pages_unmap(void *pages, size_t size)
{
    (void)munmap(pages, size);
}
