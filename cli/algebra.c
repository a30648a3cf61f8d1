/* lamstar algebra */
#include "cli.h"

static lamstar_status rewrite(Arguments *arguments) {
    if (arguments->operand_count != 1) {
        complain("'algebra' takes one expression, in quotes: lamstar algebra 'p* p q'");
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_status status = lamstar_algebra_rewrite(arguments->context, "<expression>",
                                                    arguments->operands[0], write_to_file, stdout);
    if (status == LAMSTAR_OK)
        putchar('\n');
    return report(arguments->context, status);
}

const Command algebra_command = {
    .name = "algebra",
    .operands = "EXPR",
    .summary = "rewrite a Λ* expression to its stable form or 0",
    .details = "Rewrites an expression of Girard's algebra Λ* to its stable form a b*, or to 0.\n\n"
               "  0  1  p  q    the constants\n"
               "  w(1,2)        the exponential generator with name 1 and lift 2\n"
               "  a b           a product; parentheses group\n"
               "  a*            the inverse\n"
               "  !a  !^3a      one ! and three",
    .example = "lamstar algebra '(!!q)* w(1,2)'",
    .most_operands = SIZE_MAX,
    .run = rewrite};
