/* lamstar algebra */
#include "cli.h"

static lamstar_status execute(const Arguments *arguments) {
    lamstar_context *context = arguments->context;
    lamstar_stream *graphs = lamstar_reader_open(context, arguments->kept[KEPT_GRAPH]);
    lamstar_status status = graphs ? lamstar_execution_formula(graphs, write_and_flush, stdout)
                                   : lamstar_error_status(context);
    lamstar_stream_destroy(graphs);
    return report(context, status);
}

static lamstar_status rewrite(Arguments *arguments) {
    if (arguments->operand_count != !arguments->kept[KEPT_GRAPH]) {
        complain(
            "'algebra' takes one expression, in quotes: lamstar algebra 'p* p q'; or else --graph");
        return LAMSTAR_BAD_INPUT;
    }
    if (arguments->kept[KEPT_GRAPH])
        return execute(arguments);
    lamstar_status status = lamstar_algebra_rewrite(arguments->context, "<expression>",
                                                    arguments->operands[0], write_to_file, stdout);
    if (status == LAMSTAR_OK)
        putchar('\n');
    return report(arguments->context, status);
}

const Command algebra_command = {
    .name = "algebra",
    .operands = "EXPR | --graph SOURCE",
    .summary = "rewrite a Λ* expression or a graph to stable forms",
    .details =
        "Rewrites an expression of Girard's algebra Λ* to a sum of stable forms a b*, or 0.\n\n"
        "  0  1  p  q    the constants\n"
        "  w(1,2)        the exponential generator with name 1 and lift 2\n"
        "  a b           a product; parentheses group\n"
        "  a + b         a formal sum\n"
        "  a*            the inverse\n"
        "  !a  !^3a      one ! and three",
    .example = "lamstar algebra '(!!q)* w(1,2)'",
    .options = ALGEBRA_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = rewrite};
