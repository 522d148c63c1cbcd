#include "firmware/loader/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/alloc.h"
#include "firmware/kernel/heap.h"
#include "firmware/loader/sanitizer.h"

/* A fixed address keeps printed pointers the same in every run. Below 2 GiB, a pointer also survives the
 * casts to u32 that drivers for a 32-bit chip make. */
#define ARENA_ADDRESS ((void *)UINT32_C(0x20000000))
enum { ARENA_SIZE = 1 << 30, ALIGNMENT = 8, FENCE_BYTE = 0xCC, FRONT_FENCE_SIZE = 64 };

bool arena_init(struct arena *arena) {
    void *base =
        mmap(ARENA_ADDRESS, ARENA_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (base == MAP_FAILED)
        return false;
    const size_t page_size = (size_t)sysconf(_SC_PAGESIZE);
    *arena = (struct arena){.base = base, .page_size = page_size, .page_count = ARENA_SIZE / page_size};
    arena->blocks = xcalloc(arena->page_count, sizeof *arena->blocks);
    return true;
}

void arena_destroy(struct arena *arena) {
    while (arena->live_count)
        arena_release(arena, &arena->blocks[arena->live_pages[arena->live_count - 1]], NO_PLACE);
    if (arena->base)
        munmap(arena->base, ARENA_SIZE);
    free(arena->blocks);
    free(arena->live_pages);
    *arena = (struct arena){0};
}

static size_t round_up(size_t size, size_t unit) {
    return (size + unit - 1) / unit * unit;
}

/* Without the guard page. */
static size_t pages_for(const struct arena *arena, size_t size) {
    return round_up(FRONT_FENCE_SIZE + round_up(size, ALIGNMENT), arena->page_size) / arena->page_size;
}

/* The first of `count` pages that no live block has, searching on from the last allocation. */
static bool find_pages(struct arena *arena, size_t count, size_t *first) {
    size_t start = arena->next_page;
    size_t page = start;
    for (bool wrapped = false; page - start < count;) {
        if (page >= arena->page_count) {
            if (wrapped)
                return false;
            wrapped = true;
            start = page = 0;
        } else if (arena->blocks[page].live) {
            start = page += pages_for(arena, arena->blocks[page].size) + 1;
        } else {
            page++;
        }
    }
    *first = start;
    return true;
}

void *arena_allocate(struct arena *arena, size_t size, bool zeroed, struct place place) {
    size_t first;
    if (size >= ARENA_SIZE || !find_pages(arena, pages_for(arena, size) + 1, &first))
        return NULL;
    const size_t pages = pages_for(arena, size);
    const size_t padded = round_up(size, ALIGNMENT);
    uint8_t *start = arena->base + first * arena->page_size;
    if (mprotect(start, pages * arena->page_size, PROT_READ | PROT_WRITE) != 0)
        return NULL;
    uint8_t *memory = start + pages * arena->page_size - padded;
    memset(memory - FRONT_FENCE_SIZE, FENCE_BYTE, FRONT_FENCE_SIZE);
    if (!zeroed)
        memset(memory, HEAP_POISON, size);
    memset(memory + size, FENCE_BYTE, padded - size);
    sanitizer_poison(memory - FRONT_FENCE_SIZE, FRONT_FENCE_SIZE);
    sanitizer_poison(memory + size, padded - size);

    memset(&arena->blocks[first], 0, (pages + 1) * sizeof *arena->blocks);
    arena->blocks[first] = (struct arena_block){memory, size, true, place, NO_PLACE};
    *ARRAY_PUSH(arena->live_pages, arena->live_count) = first;
    arena->next_page = first + pages + 1;
    if (arena->next_page > arena->high_page)
        arena->high_page = arena->next_page;
    return memory;
}

void arena_release(struct arena *arena, struct arena_block *block, struct place place) {
    const size_t first = (size_t)(block - arena->blocks);
    uint8_t *start = arena->base + first * arena->page_size;
    const size_t size = pages_for(arena, block->size) * arena->page_size;
    sanitizer_unpoison(start, size);
    madvise(start, size, MADV_DONTNEED);
    mprotect(start, size, PROT_NONE);
    block->live = false;
    block->freed = place;
    size_t index = arena->live_count - 1;
    while (arena->live_pages[index] != first)
        index--;
    arena->live_pages[index] = arena->live_pages[--arena->live_count];
}

struct arena_block *arena_find(const struct arena *arena, const void *address) {
    const size_t page = ((uintptr_t)address - (uintptr_t)arena->base) / arena->page_size;
    if (page >= arena->high_page)
        return NULL;
    for (size_t first = page + 1; first-- > 0;)
        if (arena->blocks[first].memory)
            return page <= first + pages_for(arena, arena->blocks[first].size) ? &arena->blocks[first] : NULL;
    return NULL;
}

__attribute__((no_sanitize_address)) static const uint8_t *fence_damage(const uint8_t *fence, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (fence[i] != FENCE_BYTE)
            return fence + i;
    return NULL;
}

const uint8_t *arena_damage(const struct arena_block *block) {
    const uint8_t *after =
        fence_damage(block->memory + block->size, round_up(block->size, ALIGNMENT) - block->size);
    return after ? after : fence_damage(block->memory - FRONT_FENCE_SIZE, FRONT_FENCE_SIZE);
}

const uint8_t *arena_any_damage(const struct arena *arena) {
    const uint8_t *damage = NULL;
    for (size_t i = 0; i < arena->live_count && !damage; i++)
        damage = arena_damage(&arena->blocks[arena->live_pages[i]]);
    return damage;
}
