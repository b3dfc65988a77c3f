/* A number with its unit. What is parsed has been through spelling_tidy. */
#pragma once

#include "config/problem.h"
#include "model/param.h"

enum { QUANTITY_TEXT_SIZE = 64 };

/* What may be written, in the stored unit. */
typedef struct {
    Unit unit;
    float min, max;
    const char *word;
    float word_value;
    bool whole;
    bool needs_unit;  /* a bare number could mean several things */
    bool in_decibels; /* stored as written, whatever `unit` says */
} Quantity;

Quantity quantity_of(ParamId id);

/* The amount of a route onto this parameter. */
Quantity quantity_of_amount(ParamId target);

bool quantity_parse(const Quantity *quantity, const char *text, float *number, Problem *problem);

/* The shortest text that parses to exactly `number`. Returns `text`. */
const char *quantity_format(const Quantity *quantity, float number, char text[QUANTITY_TEXT_SIZE]);

/* Adds the range in words, such as "from 20 Hz to 20000 Hz". Returns false. */
bool quantity_add_range(const Quantity *quantity, Problem *problem);

/* As number_read, but a comma between digits is a decimal point too. */
const char *quantity_read_decimal(const char *text, double *number);
