/* Functions in C that programs can call. docs/library.md#primitives has an example. */
#ifndef LAMSTAR_PRIMITIVE_H
#define LAMSTAR_PRIMITIVE_H

#include <lamstar/context.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { LAMSTAR_MAX_ARITY = 8 };

/* One call of a primitive: its arguments, and room for its result. */
typedef struct lamstar_call lamstar_call;

/* It must give the same result for the same arguments, since a machine calls it in any order, on
 * any of its threads, and also for values that turn out not to be needed. It must not use the
 * context. */
typedef void lamstar_primitive_fn(void *user, lamstar_call *call);

/* Gives programs a function of 1 to LAMSTAR_MAX_ARITY integers or booleans. The name, which is
 * copied, has up to 63 letters, digits or _, and its case is ignored. Define primitives before
 * anything is read or run. Every process that runs a unit must define the same ones. */
lamstar_status lamstar_define_primitive(lamstar_context *context, const char *name, unsigned arity,
                                        lamstar_primitive_fn *function, void *user);

/* An argument, counted from 0. One of the other type gives 0 or false, and fails the call. */
int64_t lamstar_call_integer(lamstar_call *call, unsigned index);
bool lamstar_call_boolean(lamstar_call *call, unsigned index);
/* For a primitive that takes either type. */
bool lamstar_call_is_boolean(const lamstar_call *call, unsigned index);

void lamstar_return_integer(lamstar_call *call, int64_t value);
void lamstar_return_boolean(lamstar_call *call, bool value);
/* The first failure stands, whatever else is returned. It is reported, with the position of the
 * call, only if the program's result needs this one. The message is copied. */
void lamstar_return_failure(lamstar_call *call, const char *message);

#ifdef __cplusplus
}
#endif
#endif
