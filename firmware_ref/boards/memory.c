/* The functions that GCC may call even in freestanding code, for programs linked without a C library. */
#include <stddef.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) word;

void *memcpy(void *target, const void *source, size_t size)
{
    uint8_t *to = (uint8_t *)target;
    const uint8_t *from = (const uint8_t *)source;
    if ((((uintptr_t)to | (uintptr_t)from) & 3) == 0)
        for (; size >= 4; size -= 4, to += 4, from += 4)
            *(word *)(void *)to = *(const word *)(const void *)from;
    while (size--)
        *to++ = *from++;
    return target;
}

void *memset(void *target, int value, size_t size)
{
    uint8_t *to = (uint8_t *)target;
    if (((uintptr_t)to & 3) == 0)
        for (; size >= 4; size -= 4, to += 4)
            *(word *)(void *)to = (uint8_t)value * 0x01010101u;
    while (size--)
        *to++ = (uint8_t)value;
    return target;
}
