#include "config/choice.h"

#include <string.h>

#include "config/nearest.h"

static bool same_letters(const char *a, const char *b)
{
    while (*a && *a == *b) {
        a += 1 + strspn(a + 1, " -_");
        b += 1 + strspn(b + 1, " -_");
    }
    return *a == *b;
}

int choice_find(const char *const *choices, const char *word)
{
    for (int i = 0; choices[i]; i++)
        if (same_letters(choices[i], word))
            return i;
    return -1;
}

bool choice_add_list(const char *const *choices, Problem *problem)
{
    for (int i = 0; choices[i]; i++)
        problem_add(problem, "%s%s", i == 0 ? "" : choices[i + 1] ? ", " : " or ", choices[i]);
    return false;
}

bool choice_refuse(const char *const *choices, const char *noun, const char *word, Problem *problem)
{
    Nearest nearest = {.wanted = word};
    for (int i = 0; choices[i]; i++)
        nearest_offer(&nearest, choices[i]);
    problem_set(problem, "unknown %s '%s'; ", noun, word);
    if (nearest.name)
        return problem_add(problem, "did you mean '%s'?", nearest.name);
    problem_add(problem, "write ");
    return choice_add_list(choices, problem);
}
