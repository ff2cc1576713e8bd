/* Breadth-first search of random 32 by 24 mazes, with a queue. */
#include "bench.h"
static unsigned seed;
#define W 32
#define H 24
static byte wall[W * H], distance[W * H];
static int queue[W * H];
static int head, tail;
static int rnd(void)
{
    seed = seed ^ (seed << 7);
    seed = seed ^ ((seed >> 9) & 0x7F);
    seed = seed ^ (seed << 8);
    return seed & 0x7FFF;
}
static void visit(int cell, int d)
{
    if (!wall[cell] && distance[cell] == 255) {
        distance[cell] = d;
        queue[tail] = cell;
        tail++;
    }
}
static int flood(int from)
{
    int cell;
    byte d = 0;
    for (cell = 0; cell < W * H; cell++)
        distance[cell] = 255;
    head = 0;
    tail = 0;
    wall[from] = 0;
    visit(from, 0);
    while (head < tail) {
        cell = queue[head];
        head++;
        d = distance[cell] + 1;
        visit(cell - 1, d);
        visit(cell + 1, d);
        visit(cell - W, d);
        visit(cell + W, d);
    }
    return tail + d;
}
static unsigned run(void)
{
    unsigned sum = 0;
    byte x, y, round;
    for (round = 1; round <= 6; round++) {
        for (y = 0; y < H; y++)
            for (x = 0; x < W; x++)
                wall[y * W + x] = x == 0 || y == 0 || x == W - 1 || y == H - 1 ? 1 : (rnd() & 7) == 0;
        sum = sum * 5 + flood(12 * W + round + 10);
    }
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
