/* Large blocks of memory in huge pages. The faults of small ones would take a fifth of a solve. */
#ifndef RFI_PAGES_H
#define RFI_PAGES_H

#include <stddef.h>

enum { RFI_HUGE_PAGE = 2 << 20 };

/* `size` is a multiple of RFI_HUGE_PAGE. NULL if the system has no such pages, or no memory. */
void *rfi_pages_map(size_t size);
void rfi_pages_unmap(void *pages, size_t size);

#endif
