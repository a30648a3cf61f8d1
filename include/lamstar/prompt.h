/* For a program that a person sits at: inputs that keep coming, helpful errors, and progress. */
#ifndef LAMSTAR_PROMPT_H
#define LAMSTAR_PROMPT_H

#include <lamstar/program.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Says that more inputs may always follow. So each input's definitions last, and none needs
 * anything to evaluate. */
void lamstar_program_keep_open(lamstar_program *program);

/* Says that the latest job has failed or was stopped. Later inputs then have its definitions, but
 * not its nets. */
void lamstar_program_note_failure(lamstar_program *program);

/* The language of the next input, unless its extension names another. Set it only when the inputs
 * are used up. Each language keeps definitions of its own. */
lamstar_status lamstar_program_set_language(lamstar_program *program, const char *name);
const char *lamstar_program_language(const lamstar_program *program);

/* Writes the names that are defined in that language, one on each line. */
lamstar_status lamstar_program_names(lamstar_program *program, lamstar_write_fn *write, void *user);

/* Whether the last failure was of a text that ended too soon. */
bool lamstar_error_wants_more(const lamstar_context *context);

/* Two lines for the last failure: its source line, and a caret under its column. It is "" if the
 * source is not at hand. The context owns the text, until the next call. */
const char *lamstar_error_excerpt(lamstar_context *context);

/* How many slips of the hand make `typed` of `name`, or SIZE_MAX if that is too many to believe. */
size_t lamstar_slips(const char *typed, const char *name);

/* Hears a few times a second of a job that has run for a second, in a line with no end. `line` is
 * NULL when that is over. */
typedef void lamstar_progress_fn(void *user, const char *line);
void lamstar_set_progress(lamstar_context *context, lamstar_progress_fn *show, void *user);

/* Takes back a lamstar_interrupt that no call has noticed. */
void lamstar_clear_interruption(lamstar_context *context);

/* Starts the counters, the peak of memory and the clock again. */
void lamstar_stats_reset(lamstar_context *context);

#ifdef __cplusplus
}
#endif
#endif
