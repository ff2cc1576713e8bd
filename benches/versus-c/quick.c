/* Quicksort, then binary searches, in an array of words. */
#include "bench.h"
static unsigned seed;
#define N 500
static int items[N];
static int rnd(void)
{
    seed = seed ^ (seed << 7);
    seed = seed ^ ((seed >> 9) & 0x7F);
    seed = seed ^ (seed << 8);
    return seed & 0x7FFF;
}
static void sort(int lo, int hi)
{
    int i = lo, j = hi, t, pivot = items[(lo + hi) >> 1];
    do {
        while (items[i] < pivot) i++;
        while (items[j] > pivot) j--;
        if (i <= j) {
            t = items[i];
            items[i] = items[j];
            items[j] = t;
            i++;
            j--;
        }
    } while (i <= j);
    if (lo < j) sort(lo, j);
    if (i < hi) sort(i, hi);
}
static int search(int key)
{
    int lo = 0, hi = N - 1, mid;
    while (lo <= hi) {
        mid = (lo + hi) >> 1;
        if (items[mid] == key) return mid;
        if (items[mid] < key) lo = mid + 1; else hi = mid - 1;
    }
    return -1;
}
static unsigned run(void)
{
    int i; unsigned sum = 0;
    for (i = 0; i < N; i++)
        items[i] = rnd() & 2047;
    sort(0, N - 1);
    for (i = 1; i <= 600; i++)
        sum = sum + search(rnd() & 2047);
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
