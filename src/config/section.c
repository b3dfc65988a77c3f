#include "config/section.h"

#include <stdio.h>
#include <string.h>

#include "config/choice.h"
#include "config/nearest.h"
#include "config/spelling.h"

int section_length(ParamId id)
{
    return (int)(key_of(id) - 1 - PARAMS[id].name);
}

static bool starts_section(ParamId id)
{
    return id == 0 || !key_same_section(id, id - 1);
}

static ParamId find_section(const char *word, Problem *problem)
{
    size_t length = strlen(word);
    for (ParamId id = 0; id < PARAM_COUNT; id++)
        if (strncmp(PARAMS[id].name, word, length) == 0 && PARAMS[id].name[length] == '.')
            return id;

    char names[PARAM_COUNT][NAME_SIZE];
    const char *choices[PARAM_COUNT + 1] = {NULL};
    for (int id = 0, count = 0; id < PARAM_COUNT; id++) {
        snprintf(names[id], NAME_SIZE, "%.*s", section_length(id), PARAMS[id].name);
        if (starts_section(id))
            choices[count++] = names[id];
    }
    choice_refuse(choices, "section", word, problem);
    return PARAM_NONE;
}

bool section_parse_name(const char *text, char name[NAME_SIZE], Problem *problem)
{
    char bare[TEXT_SIZE];
    snprintf(bare, sizeof bare, "%s", text);
    spelling_unquote(bare);
    if (!spelling_tidy(name, NAME_SIZE, bare))
        return problem_set(problem, "the name is too long; it may have %d bytes", NAME_SIZE - 1);
    char quoted[2 * NAME_SIZE + 2];
    spelling_quote(quoted, sizeof quoted, name);
    if (*name &&
        (strpbrk(name, "/[]=;,\"") || strcmp(name, quoted) != 0 || !spelling_is_printable(name)))
        return problem_set(problem, "cannot use the name '%s'; write letters, digits, - and _",
                           name);
    return true;
}

/* "word", "word name" or, so that --set needs no quotes, "word.name". */
static bool parse_without_part(char *text, Section *section, Problem *problem)
{
    char whole[TEXT_SIZE], *name = text;
    snprintf(whole, sizeof whole, "%s", text);
    const char *word = strsep(&name, " .");
    section->first = find_section(word, problem);
    Scope scope = section->first == PARAM_NONE ? SCOPE_GLOBAL : PARAMS[section->first].scope;
    if (name && (scope == SCOPE_SOUND || scope == SCOPE_GLOBAL)) {
        /* [amp env] and [osc 1] are misspelt; [filter bass] is back to front. */
        if (scope == SCOPE_GLOBAL || strcmp(name, "env") == 0) {
            find_section(whole, problem);
            return false;
        }
        return problem_set(problem, "[%s] takes no name; write [%s], or [PART/%s] for one part",
                           word, word, word);
    }
    if (section->first == PARAM_NONE || (name && !section_parse_name(name, section->name, problem)))
        return false;
    if (scope >= SCOPE_MAP && !*section->name)
        return problem_set(problem, "[%s] needs a name; write [%s NAME]", word, word);
    return true;
}

bool section_parse(const char *header, Section *section, Problem *problem)
{
    char tidy[TEXT_SIZE];
    *section = (Section){0};
    if (!spelling_tidy(tidy, sizeof tidy, header))
        return problem_set(problem, "the name is too long; it may have %d bytes", NAME_SIZE - 1);
    char *slash = strchr(tidy, '/');
    if (!slash)
        return parse_without_part(tidy, section, problem);
    *slash++ = '\0';
    if (!section_parse_name(tidy, section->part, problem) ||
        !parse_without_part(slash + (*slash == ' '), section, problem))
        return false;
    Scope scope = PARAMS[section->first].scope;
    if (scope == SCOPE_GLOBAL || scope == SCOPE_MAP || (scope == SCOPE_PART && *section->name))
        return problem_set(problem, "this section belongs to no part; leave out '%s/'", tidy);
    return true;
}

/* Adds "; write KEY under [a] or [b]" if other sections have such a key. */
static bool add_homes(const char *key, Problem *problem)
{
    int count = 0;
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (strcmp(key_of(id), key) != 0 && strcmp(PARAMS[id].name, key) != 0)
            continue;
        if (count++ == 0)
            problem_add(problem, "; write %s under", key_of(id));
        problem_add(problem, "%s [%.*s]", count > 1 ? " or" : "", section_length(id),
                    PARAMS[id].name);
    }
    return count > 0;
}

bool section_find_key(const Section *section, const char *key, ParamId *id, Problem *problem)
{
    char tidy[TEXT_SIZE];
    spelling_tidy(tidy, sizeof tidy, key);
    if (!section) {
        problem_set(problem, "'%s' stands before any section", tidy);
        return !add_homes(tidy, problem) && problem_add(problem, "; write a [section] above it");
    }
    const char *keys[PARAM_COUNT + 1];
    int count = 0;
    for (*id = section->first; *id < PARAM_COUNT && key_same_section(section->first, *id); ++*id) {
        keys[count] = key_of(*id);
        if (strcmp(keys[count++], tidy) == 0)
            return true;
    }
    keys[count] = NULL;

    Nearest nearest = {.wanted = tidy};
    for (int i = 0; i < count; i++)
        nearest_offer(&nearest, keys[i]);
    problem_set(problem, "unknown key '%s' in [%.*s]", tidy, section_length(section->first),
                PARAMS[section->first].name);
    if (nearest.name && !strchr(tidy, '.'))
        return problem_add(problem, "; did you mean '%s'?", nearest.name);
    /* A key of another section is as likely a wrong guess at one of these: mix in [reverb]. */
    bool has_home = add_homes(tidy, problem);
    if (has_home && strchr(tidy, '.'))
        return false;
    problem_add(problem, has_home ? ", or here " : "; write ");
    return choice_add_list(keys, problem);
}
