/* Splits a text into words, and counts them in a hash table. */
#include "bench.h"
static unsigned seed;
#define SIZE 2000
#define SLOTS 256
static byte text[SIZE + 1];
static byte *starts[SLOTS];
static byte counts[SLOTS];
static int rnd(void)
{
    seed = seed ^ (seed << 7);
    seed = seed ^ ((seed >> 9) & 0x7F);
    seed = seed ^ (seed << 8);
    return seed & 0x7FFF;
}
static int is_letter(int c) { return c >= 97 && c <= 122; }
static int same(byte *p, byte *q)
{
    while (is_letter(*p)) {
        if (*p != *q) return 0;
        p++;
        q++;
    }
    return !is_letter(*q);
}
static byte *enter(byte *p)
{
    byte *q = p, h = 0;
    while (is_letter(*q)) {
        h = h * 5 + *q;
        q++;
    }
    while (starts[h]) {
        if (same(p, starts[h])) break;
        h++;
    }
    starts[h] = p;
    counts[h]++;
    return q;
}
static unsigned run(void)
{
    int i; unsigned sum = 0;
    byte r, *p;
    for (i = 0; i < SIZE; i++) {
        r = rnd();
        text[i] = (r & 48) == 0 || (i & 3) == 3 ? 32 : 97 + (r & 3);
    }
    for (r = 1; r <= 4; r++)
        for (p = text; *p;)
            if (is_letter(*p)) p = enter(p); else p++;
    for (i = 0; i < SLOTS; i++)
        sum = sum * 3 + counts[i];
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
