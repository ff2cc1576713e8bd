/* The digits of 100 factorial, and a sieve of bits. */
#include "bench.h"
static unsigned seed;
#define DIGITS 320
#define LIMIT 6000
static byte digit[DIGITS], composite[LIMIT / 8];
static int length;
static void times(int factor)
{
    int i, carry = 0;
    for (i = 0; i < length; i++) {
        carry = carry + digit[i] * factor;
        digit[i] = carry % 100;
        carry = carry / 100;
    }
    while (carry) {
        digit[length] = carry % 100;
        carry = carry / 100;
        length++;
    }
}
static int primes(void)
{
    int n, m, count = 0;
    for (n = 2; n < LIMIT; n++)
        if (!(composite[n >> 3] & (1 << (n & 7)))) {
            count++;
            for (m = n + n; m < LIMIT; m = m + n)
                composite[m >> 3] = composite[m >> 3] | (1 << (m & 7));
        }
    return count;
}
static unsigned run(void)
{
    int i; unsigned sum;
    digit[0] = 1;
    length = 1;
    for (i = 2; i <= 100; i++)
        times(i);
    sum = primes() + seed;
    for (i = 0; i < length; i++)
        sum = sum * 3 + digit[i];
    return sum;
}
int main(void) { seed = start; report(run()); return 0; }
