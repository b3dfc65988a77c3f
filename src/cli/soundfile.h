/* Writes stereo sound to a WAV, AIFF or FLAC file, whole or not at all. The same sound always gives
 * the same bytes. */
#pragma once

#include <sndfile.h>
#include <stdint.h>

#include "config/atomic_write.h"

enum { SOUNDFILE_CHUNK_FRAMES = 4096 };

typedef struct {
    int container, encoding; /* libsndfile's numbers */
    int bits;
} SoundFormat;

typedef struct {
    const char *path;
    SoundFormat format;
    AtomicWrite file;
    SNDFILE *sound;
    int error; /* the first errno from the disk */
    float peak;
    uint64_t clipped; /* samples beyond what a PCM format holds */
    size_t waiting;   /* frames in `samples` */
    float samples[2 * SOUNDFILE_CHUNK_FRAMES];
} SoundFile;

/* From the path's ending, and "float", "pcm24" or "pcm16". */
bool soundfile_format(const char *path, const char *encoding, SoundFormat *format,
                      Problem *problem);

/* `most_frames` decides whether a WAV needs 64-bit sizes. The SoundFile must stay where it is.
 * After a failure there is nothing to abandon. */
bool soundfile_begin(SoundFile *out, const char *path, SoundFormat format, int rate,
                     uint64_t most_frames, Problem *problem);

/* False once the disk has failed; soundfile_commit then says why. */
bool soundfile_write(SoundFile *out, const float *left, const float *right, size_t frames);

/* A failure abandons it. */
bool soundfile_commit(SoundFile *out, Problem *problem);
void soundfile_abandon(SoundFile *out);
