#include "config/nearest.h"

#include <string.h>

enum { LONGEST = 64 };

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static int edits(const char *a, int a_length, const char *b, int b_length)
{
    unsigned char cost[LONGEST + 1][LONGEST + 1];
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            int best = i + j;
            if (i && j)
                best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                             cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

void nearest_offer(Nearest *nearest, const char *name)
{
    int wanted_length = strnlen(nearest->wanted, LONGEST + 1), length = strnlen(name, LONGEST + 1);
    int shorter = least(wanted_length, length), allowed = least(3, (wanted_length + 1) / 3);
    if (wanted_length > LONGEST || length > LONGEST)
        return;
    /* A name that is cut short, or has words added, counts as one that is just near enough. */
    int distance = allowed + 1;
    if (wanted_length + length - 2 * shorter <= allowed)
        distance = least(distance, edits(nearest->wanted, wanted_length, name, length));
    if (distance > allowed &&
        (shorter < 3 || !(strstr(name, nearest->wanted) || strstr(nearest->wanted, name))))
        return;
    if (!nearest->name || distance < nearest->distance) {
        nearest->name = name;
        nearest->distance = distance;
    }
}
