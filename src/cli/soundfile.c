#include "cli/soundfile.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *ending;
    int container;
} CONTAINERS[] = {{"", SF_FORMAT_WAV},
                  {".wav", SF_FORMAT_WAV},
                  {".aif", SF_FORMAT_AIFF},
                  {".aiff", SF_FORMAT_AIFF},
                  {".flac", SF_FORMAT_FLAC}};

static const struct {
    const char *name;
    int encoding, bits;
} ENCODINGS[] = {{"float", SF_FORMAT_FLOAT, 32},
                 {"pcm24", SF_FORMAT_PCM_24, 24},
                 {"pcm16", SF_FORMAT_PCM_16, 16}};

bool soundfile_format(const char *path, const char *encoding, SoundFormat *format, Problem *problem)
{
    *format = (SoundFormat){0};
    const char *dot = strrchr(path, '.'), *ending = dot && !strchr(dot, '/') ? dot : "";
    for (size_t i = 0; i < sizeof CONTAINERS / sizeof *CONTAINERS; i++)
        if (strcasecmp(ending, CONTAINERS[i].ending) == 0)
            format->container = CONTAINERS[i].container;
    for (size_t i = 0; i < sizeof ENCODINGS / sizeof *ENCODINGS; i++)
        if (strcasecmp(encoding, ENCODINGS[i].name) == 0)
            *format = (SoundFormat){format->container, ENCODINGS[i].encoding, ENCODINGS[i].bits};
    if (!format->container || strcmp(path, "-") == 0)
        return problem_set(problem, "cannot write '%.400s'; name a .wav, .aiff or .flac file",
                           path);
    if (!format->encoding)
        return problem_set(problem, "unknown format '%.40s'; use float, pcm24 or pcm16", encoding);
    if (format->container == SF_FORMAT_FLAC && format->encoding == SF_FORMAT_FLOAT)
        return problem_set(problem, "FLAC cannot hold float samples; use pcm24 or a .wav file");
    return true;
}

/* libsndfile reaches the disk through these, because it does not report every failed write. */

static sf_count_t disk_length(void *context)
{
    struct stat status;
    return fstat(((SoundFile *)context)->file.fd, &status) == 0 ? status.st_size : -1;
}

static sf_count_t disk_seek(sf_count_t offset, int whence, void *context)
{
    return lseek(((SoundFile *)context)->file.fd, offset, whence);
}

static sf_count_t disk_tell(void *context)
{
    return disk_seek(0, SEEK_CUR, context);
}

static sf_count_t disk_write(const void *bytes, sf_count_t size, void *context)
{
    SoundFile *out = context;
    sf_count_t done = 0;
    while (done < size && !out->error) {
        ssize_t count = write(out->file.fd, (const char *)bytes + done, size - done);
        if (count > 0)
            done += count;
        else
            out->error = count < 0 ? errno : EIO;
    }
    return done;
}

static bool fail(SoundFile *out, const char *why, Problem *problem)
{
    problem_set(problem, "cannot write %.300s: %s", out->path,
                out->error ? strerror(out->error) : why);
    soundfile_abandon(out);
    return false;
}

bool soundfile_begin(SoundFile *out, const char *path, SoundFormat format, int rate,
                     uint64_t most_frames, Problem *problem)
{
    *out = (SoundFile){.path = path, .format = format};
    if (!atomic_begin(&out->file, path, true, problem))
        return false;
    if (disk_tell(out) < 0)
        return fail(out, "a sound file's header is written last, so name a file", problem);
    bool huge = most_frames * 2 * (format.bits / 8) > UINT32_MAX - 4096;
    if (huge && format.container == SF_FORMAT_AIFF)
        return fail(out, "it could pass 4 GiB, the limit for AIFF; use .wav or .flac", problem);
    int container = huge && format.container == SF_FORMAT_WAV ? SF_FORMAT_RF64 : format.container;

    SF_VIRTUAL_IO disk = {
        .get_filelen = disk_length, .seek = disk_seek, .write = disk_write, .tell = disk_tell};
    SF_INFO info = {.samplerate = rate, .channels = 2, .format = container | format.encoding};
    out->sound = sf_open_virtual(&disk, SFM_WRITE, &info, out);
    if (!out->sound)
        return fail(out, sf_strerror(NULL), problem);
    if (container == SF_FORMAT_RF64)
        sf_command(out->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    /* The PEAK chunk holds the time of day. Asked to drop one that is absent, libsndfile adds it.
     */
    sf_command(out->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_TRUE);
    sf_command(out->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return true;
}

/* Rounds to the nearest step, where libsndfile would round down and so add an offset. */
static sf_count_t write_pcm(SoundFile *out)
{
    int32_t words[2 * SOUNDFILE_CHUNK_FRAMES];
    float full_scale = (float)(1 << (out->format.bits - 1));
    int32_t step = 1 << (32 - out->format.bits);
    for (size_t i = 0; i < 2 * out->waiting; i++) {
        float level = out->samples[i] * full_scale;
        out->clipped += fabsf(level) > full_scale;
        level = level < -full_scale ? -full_scale : level < full_scale - 1 ? level : full_scale - 1;
        words[i] = (int32_t)lrintf(level) * step;
    }
    return sf_writef_int(out->sound, words, (sf_count_t)out->waiting);
}

static void flush(SoundFile *out)
{
    sf_count_t frames = (sf_count_t)out->waiting;
    sf_count_t written = out->format.encoding == SF_FORMAT_FLOAT
                             ? sf_writef_float(out->sound, out->samples, frames)
                             : write_pcm(out);
    if (written != frames && !out->error)
        out->error = EIO;
    out->waiting = 0;
}

bool soundfile_write(SoundFile *out, const float *left, const float *right, size_t frames)
{
    float peak = out->peak;
    for (size_t i = 0; i < frames; i++) {
        out->samples[2 * out->waiting] = left[i];
        out->samples[2 * out->waiting + 1] = right[i];
        float louder = fabsf(left[i]) > fabsf(right[i]) ? fabsf(left[i]) : fabsf(right[i]);
        peak = louder > peak ? louder : peak;
        if (++out->waiting == SOUNDFILE_CHUNK_FRAMES)
            flush(out);
    }
    out->peak = peak;
    return !out->error;
}

bool soundfile_commit(SoundFile *out, Problem *problem)
{
    flush(out);
    int error = sf_close(out->sound);
    out->sound = NULL;
    if (error || out->error)
        return fail(out, sf_error_number(error), problem);
    return atomic_commit(&out->file, problem);
}

void soundfile_abandon(SoundFile *out)
{
    if (out->sound)
        sf_close(out->sound);
    out->sound = NULL;
    atomic_abandon(&out->file);
}
