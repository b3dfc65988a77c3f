/* The checks of `ogee doctor`. Each prints its findings and counts those that mean silence. */
#pragma once

typedef enum { FINDING_OK, FINDING_WARNING, FINDING_FAILURE } Finding;

typedef struct {
    int failures;
} Checkup;

/* `remedy` is lines of shell commands, or NULL. It must hold no text from outside. */
void checkup_note(Checkup *checkup, Finding finding, const char *topic, const char *remedy,
                  const char *format, ...) __attribute__((format(printf, 5, 6)));

void doctor_check_server(Checkup *checkup);
void doctor_check_sequencer(Checkup *checkup);
void doctor_check_group(Checkup *checkup);
void doctor_check_limits(Checkup *checkup);
void doctor_check_start_at_boot(Checkup *checkup);
