/* The sizes beyond which ogee refuses. docs/limits.md lists them for users. */
#pragma once

enum {
    MAX_VOICES = 1024,
    MAX_PARTS = 16,
    MAX_MAPS = 1024,
    MAX_ROUTES = 24,     /* [mod] sections in a patch */
    MAX_PROGRAMS = 1024, /* patches held ready for program change */
    MAX_UNISON = 8,
    MIN_RATE = 8000,
    MAX_RATE = 192000,
    MAX_PERIOD = 8192,
    MAX_SETTING_BYTES = 190,
    MAX_TEXT_FILE_BYTES = 1 << 20,
    NAME_SIZE = 64,  /* a part, map, route or device name, with its terminator */
    TEXT_SIZE = 192, /* a value that is text, with its terminator */
};
