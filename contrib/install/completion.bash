# shellcheck shell=bash
# Completion for all of Cellgate's programs. The words come from each program's own --help.

# The first word of each indented line that describes a command or a topic.
_cellgate_listed() {
	"$@" --help 2>/dev/null | sed -n '/^Example/q; s/^  \([a-z][a-z-]*\) .*/\1/p'
}

_cellgate_options() {
	"$@" --help 2>/dev/null | sed '/^Example/,$d' | grep -oE -- '(^|[ [])(-c|--[a-z][a-z-]*)' |
		tr -d ' ['
}

_cellgate_commands() {
	case ${1##*/} in
	cellhost) echo send receive tap ;;
	cellgate | gsmpctl) _cellgate_listed "$1" ;;
	esac
}

# What may follow a command: fixed words, "FILE", or nothing.
_cellgate_operands() {
	local program=$1 command=$2 previous=$3

	case ${program##*/}:$command:$previous in
	*:-c | *:--config | *:import:* | *:capture:* | gsmpctl:run:*) echo FILE ;;
	*:--dialect) echo 1.1 2.0 cplane ;;
	*:--*) ;;
	cellgate:show:show | cellgate:audit:audit) _cellgate_listed "$program" "$command" ;;
	cellgate:port:line) echo up down test ;;
	cellgate:port:[0-9]*) echo up down line ;;
	gsmpctl:loopback:[0-9]*) echo internal external bothway ;;
	gsmpctl:help:help) _cellgate_commands "$program" ;;
	esac
}

_cellgate() {
	local program=${1/#\~/$HOME} current=$2 previous=$3 commands command='' word words

	commands=$(_cellgate_commands "$program")
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		if [[ -z $command && " ${commands//$'\n'/ } " == *" $word "* ]]; then
			command=$word
		fi
	done
	if [[ $current == -* ]]; then
		words="--help $(_cellgate_options "$program")"
		[[ -z $command ]] || words+=" $(_cellgate_options "$program" "$command")"
	else
		words=$(_cellgate_operands "$program" "$command" "$previous")
		[[ -n $words$command ]] || words=$commands
	fi
	if [[ $words == FILE ]]; then
		compopt -o filenames 2>/dev/null
		mapfile -t COMPREPLY < <(compgen -f -- "$current")
	else
		mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current" | sort -u)
	fi
}

complete -F _cellgate cellgate cellgate-fabric cellgate-gsmp cellgate-agentx gsmpctl cellhost
