/* A page of memory between two that cannot be read. */
#ifndef TESTS_CORE_GUARDED_PAGE_H
#define TESTS_CORE_GUARDED_PAGE_H

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

static inline size_t page_size(void) {
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwPageSize;
}

static inline char *guarded_page_new(void) {
    char *pages = VirtualAlloc(NULL, 3 * page_size(), MEM_RESERVE, PAGE_NOACCESS);
    return pages ? VirtualAlloc(pages + page_size(), page_size(), MEM_COMMIT, PAGE_READWRITE)
                 : NULL;
}

static inline void guarded_page_free(char *page) {
    VirtualFree(page - page_size(), 0, MEM_RELEASE);
}

#else

#include <sys/mman.h>
#include <unistd.h>

static inline size_t page_size(void) {
    return (size_t)sysconf(_SC_PAGESIZE);
}

static inline char *guarded_page_new(void) {
    char *pages = mmap(NULL, 3 * page_size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page_size(), page_size(), PROT_READ | PROT_WRITE)) {
        return NULL;
    }
    return pages + page_size();
}

static inline void guarded_page_free(char *page) {
    munmap(page - page_size(), 3 * page_size());
}

#endif

#endif
