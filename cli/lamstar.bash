# Completion for lamstar in bash. In zsh, run bashcompinit and then source this file.
# It asks the program for its commands, options and choices, so it is never out of date.
_lamstar() {
    local program=${COMP_WORDS[0]/#\~/$HOME} command=${COMP_WORDS[1]} words=
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]}
    local choices='s/.* takes \([a-z|-]*|[a-z-]*\), not .*/\1/p'
    if [ "$word" = = ]; then
        word=
    elif [ "$previous" = = ]; then
        previous=${COMP_WORDS[COMP_CWORD-2]}
    fi
    if [ "$COMP_CWORD" = 1 ] || [ "$command" = help ]; then
        words="help --help --version "
        words+=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words="--help $("$program" help "$command" 2>/dev/null | sed -n 's/^  \(-[a-z-]*\).*/\1/p')"
    elif [[ $previous == --?* ]]; then
        words=$("$program" "$command" "$previous=?" --help 2>&1 | sed -n "$choices" | tr '|' ' ')
    elif [ "$previous" = stream ] && [ "$COMP_CWORD" = 2 ]; then
        words=$("$program" stream '?' 2>&1 | sed -n 's/.* takes \(.*\) or \(.*\), not .*/\1 \2/p' | tr -d ,)
    fi
    # shellcheck disable=SC2207
    COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _lamstar lamstar
