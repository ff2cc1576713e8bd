/* Products of 14 by 14 matrices of words. */
#include "bench.h"
static unsigned seed;
#define N 14
static int a[N * N], b[N * N], c[N * N];
static int rnd(void)
{
    seed = seed ^ (seed << 7);
    seed = seed ^ ((seed >> 9) & 0x7F);
    seed = seed ^ (seed << 8);
    return seed & 0x7FFF;
}
static void multiply(int *x, int *y, int *z)
{
    byte i, j, k;
    int sum;
    for (i = 0; i < N; i++)
        for (j = 0; j < N; j++) {
            sum = 0;
            for (k = 0; k < N; k++)
                sum = sum + x[i * N + k] * y[k * N + j];
            z[i * N + j] = sum;
        }
}
static unsigned run(void)
{
    int i; unsigned sum = 0;
    for (i = 0; i < N * N; i++) {
        a[i] = rnd() & 63;
        b[i] = (rnd() & 63) - 20;
    }
    multiply(a, b, c);
    multiply(c, a, b);
    for (i = 0; i < N * N; i++)
        sum = sum + b[i] % 1000 + c[i] / 7;
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
