#include "model/patch.h"

#include <string.h>

void patch_init(Patch *patch)
{
    memset(patch, 0, sizeof *patch);
    memcpy(patch->name, "init", sizeof "init");
    param_reset(patch, SCOPE_SOUND);
}
