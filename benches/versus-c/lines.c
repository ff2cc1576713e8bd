/* Bresenham lines in a 128 by 96 bitmap. */
#include "bench.h"
static unsigned seed;
static byte bitmap[16 * 96];
static const byte bits[] = {128, 64, 32, 16, 8, 4, 2, 1};
static int rnd(void)
{
    seed = seed ^ (seed << 7);
    seed = seed ^ ((seed >> 9) & 0x7F);
    seed = seed ^ (seed << 8);
    return seed & 0x7FFF;
}
static void plot(int x, int y)
{
    byte *p = bitmap + y * 16 + (x >> 3);
    *p = *p ^ bits[x & 7];
}
static int absolute(int v) { return v < 0 ? -v : v; }
/* oscar64 gives a wrong sum if it inlines this. */
#ifdef __OSCAR64C__
__noinline
#endif
static void line(int x, int y, int x1, int y1)
{
    int dx = absolute(x1 - x), dy = -absolute(y1 - y), sx = x < x1 ? 1 : -1, sy = y < y1 ? 1 : -1;
    int error = dx + dy, twice;
    for (;;) {
        plot(x, y);
        if (x == x1 && y == y1) break;
        twice = error * 2;
        if (twice >= dy) { error = error + dy; x = x + sx; }
        if (twice <= dx) { error = error + dx; y = y + sy; }
    }
}
static unsigned run(void)
{
    int i, a, b; unsigned sum = 0;
    for (i = 1; i <= 150; i++) {
        a = rnd();
        b = rnd();
        line(a & 127, (a >> 8) % 96, b & 127, (b >> 8) % 96);
    }
    for (i = 0; i < 16 * 96; i++)
        sum = (sum << 1) + sum + bitmap[i];
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
