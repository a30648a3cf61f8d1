/* lamstar keygen */
#include "cli.h"

#include <limits.h>

static lamstar_status keygen(Arguments *arguments) {
    const char *name = arguments->operand_count ? arguments->operands[0] : "lamstar";
    char secret[PATH_MAX + 8];
    char public[PATH_MAX + 8];
    snprintf(secret, sizeof secret, "%s.secret", name);
    snprintf(public, sizeof public, "%s.public", name);
    lamstar_status status = lamstar_keygen(arguments->context, secret, public);
    if (status == LAMSTAR_OK)
        complain("wrote %s, for --key, and %s, for the other end", secret, public);
    return report(arguments->context, status);
}

const Command keygen_command = {
    .name = "keygen",
    .operands = "[NAME]",
    .summary = "make a pair of CURVE keys",
    .details = "Writes NAME.secret and NAME.public, and never replaces a file. NAME is 'lamstar'\n"
               "by default. Each end of a connection needs a pair of its own.",
    .example = "lamstar keygen server",
    .most_operands = 1,
    .run = keygen};
