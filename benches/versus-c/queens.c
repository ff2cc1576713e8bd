/* The eight queens, by backtracking. */
#include "bench.h"
static unsigned seed;
#define N 8
static byte column[N], rising[2 * N], falling[2 * N];
static int solutions;
static void place(int row)
{
    byte c;
    if (row == N) {
        solutions++;
        return;
    }
    for (c = 0; c < N; c++)
        if (!column[c] && !rising[row + c] && !falling[row - c + N]) {
            column[c] = 1; rising[row + c] = 1; falling[row - c + N] = 1;
            place(row + 1);
            column[c] = 0; rising[row + c] = 0; falling[row - c + N] = 0;
        }
}
static unsigned run(void)
{
    place(0);
    return solutions + seed;
}
int main(void) { seed = start; report(run()); return 0; }
