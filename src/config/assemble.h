/* Parses an outline's values into the model, and checks those that depend on each other. */
#pragma once

#include "config/outline.h"

/* Parses one entry of a parameter that depends on no other, or reports why not. */
bool assemble_value(Outline *outline, const Entry *entry, Value *value);

/* Puts a group's values into its owner. `group` may be NULL. */
void assemble_group(Outline *outline, const Group *group, void *owner);

/* A part's sound and routes, onto a patch that has its defaults. */
void assemble_patch(Outline *outline, int part, Patch *patch);

/* Adds every map to the outline's settings. */
void assemble_maps(Outline *outline);
