/* What a section's header and keys name: [filter], [part bass], [bass/mod wobble] and the like. */
#pragma once

#include "config/value.h"

typedef struct {
    ParamId first;        /* its first row in the parameter table, which also gives its scope */
    char part[NAME_SIZE]; /* the name before a slash, or empty */
    char name[NAME_SIZE]; /* of a part, map or route, or empty */
} Section;

/* From the text between the brackets. Names come out tidied. */
bool section_parse(const char *header, Section *section, Problem *problem);

/* Checks and tidies the name of a part, map or route. */
bool section_parse_name(const char *text, char name[NAME_SIZE], Problem *problem);

/* The parameter that a key stands for under this section, or before any if `section` is NULL. */
bool section_find_key(const Section *section, const char *key, ParamId *id, Problem *problem);

/* The length of the "section" in a parameter's "section.key". */
int section_length(ParamId id);
