# shellcheck shell=bash
# Bash completion for ogee. It asks the program for commands, flags, parameters and patches.

# The values of a parameter, if they are a list of words or the patches.
_ogee_values() {
    if [[ ${1##*/} == part.patch || $1 == programs.[0-9]* ]]; then
        _ogee_patches
    else
        "$program" params --tsv | awk -F '\t' -v key="${1##*/}" \
            '$1 == key && $3 ~ /^([^ ]+, )*[^ ]+ or [^ ]+$/ {gsub(/, | or /, "\n", $3); print $3}'
    fi
}

_ogee_patches() {
    "$program" patches --tsv ${config:+-c "${config/#\~/$HOME}"} | cut -f1
}

# Each key, with $1 before it and $2 after it. For a knob, only those that it can move.
_ogee_keys() {
    "$program" params --tsv | awk -F '\t' -v before="$1" -v after="$2" -v command="$command" \
        '(command == "params" || $1 !~ /^(map|mod)\./) && (command != "learn" || $4) {
            print before $1 after
        }'
}

# Prints the candidates for $word, one a line, or fails where a file's name is wanted.
_ogee_candidates() {
    local part=
    [[ $word != */* ]] || part=${word%%/*}/
    if [[ -z $command || $command == help ]]; then
        "$program" --help | awk '/^  [a-z]/ {print $1} END {print "--help"; print "--version"}'
    elif [[ $wanted == KEY=VALUE && $word == *=* ]]; then
        _ogee_values "${word%%=*}" | while IFS= read -r value; do echo "${word%%=*}=$value"; done
    elif [[ $wanted == KEY=VALUE ]]; then
        _ogee_keys "$part" =
    elif [[ $wanted == *'|'* ]]; then
        tr '|' '\n' <<<"$wanted"
    elif [[ $wanted ]]; then
        [[ $wanted != FILE ]]
    elif [[ $word == -* ]]; then
        awk '/^ +-/ {print $1 ~ /^--/ ? $1 : $2}' <<<"$help"
    else
        case $command:${#operands[@]} in
        get:0 | set:0 | params:0) _ogee_keys "$part" '' ;;
        learn:0) _ogee_keys "$part" '' && printf '%s\n' next_patch previous_patch panic ;;
        set:1) _ogee_values "${operands[0]}" ;;
        patch:0 | patches:0 | save:0) [[ $word != */* ]] && _ogee_patches ;;
        plot:0) printf '%s\n' patch map curve taper ;;
        plot:1) [[ ${operands[0]} != patch ]] || { [[ $word != */* ]] && _ogee_patches; } ;;
        render:*) false ;;
        esac
    fi
}

# The argument that a flag takes, as the help spells it.
_ogee_argument() {
    sed -n "s/^ \+\($1, --[a-z-]*\|\(-., \)\?$1\) \([^ ]\+\) .*/\3/p" <<<"$help"
}

_ogee() {
    local program=${1/#\~/$HOME} line=${COMP_LINE:0:COMP_POINT} words word
    local command='' help='' wanted='' config='' flag='' operands=() candidates candidate
    # COMP_WORDS is also split at "=", so the line is split anew. Without -r, "\ " joins words.
    # shellcheck disable=SC2162
    read -a words <<<"${line//[\"\']/}."
    for word in "${words[@]:1:${#words[@]}-2}"; do
        if [[ -z $command ]]; then
            command=$word help=$("$program" help "$word" 2>/dev/null)
        elif [[ $wanted ]]; then
            [[ $flag != -c && $flag != --config ]] || config=$word
            wanted=
        elif [[ $word =~ ^--?[a-z][a-z-]*$ ]]; then
            flag=$word wanted=$(_ogee_argument "$word")
        elif [[ $word != --*=* ]]; then
            operands+=("$word")
        fi
    done
    word=${words[-1]%.}
    if [[ $word =~ ^(--[a-z-]+)=(.*) ]]; then
        word=${BASH_REMATCH[2]} wanted=$(_ogee_argument "${BASH_REMATCH[1]}")
    fi

    COMPREPLY=()
    candidates=$(_ogee_candidates 2>/dev/null) || compopt -o default
    # Bash replaces only what follows the last "=", unless a quote is open.
    local kept=${word%"${word##*=}"} quotes=${line//[^\"\']/}
    [[ $COMP_WORDBREAKS == *=* && $((${#quotes} % 2)) == 0 ]] || kept=
    while IFS= read -r candidate; do
        [[ $candidate && $candidate == "$word"* ]] || continue
        candidate=${candidate#"$kept"}
        if ((${#quotes} % 2 == 0)); then
            printf -v candidate %q "$candidate"
        elif [[ $candidate == *[\"\'\$\`\\!]* ]]; then
            continue # within the user's quotes, the shell would act on it
        fi
        COMPREPLY+=("$candidate")
    done <<<"$candidates"
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace
}

complete -F _ogee ogee
