/* A term as a tree. It takes no steps. */
#include "machine/draw/subject.h"
#include "machine/picture/term.h"

typedef struct {
    Subject subject;
    const Term *term;
} Still;

static bool sketch(Subject *subject, Picture *picture) {
    picture_keep_order(picture);
    return term_sketch(((Still *)subject)->term, picture,
                       picture_add(picture, (Look){.shape = SHAPE_POINT}));
}

static void destroy(Subject *subject) {
    memory_free(subject->context, subject);
}

Subject *term_subject_new(Context *context, const Term *term) {
    Still *self = memory_new(context, sizeof *self);
    if (self)
        *self = (Still){{context, "term", .has_ended = true, .sketch = sketch, .destroy = destroy},
                        term};
    return (Subject *)self;
}
