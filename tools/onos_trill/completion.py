"""Completion scripts for bash, zsh and fish, made from a command's own parser.

An argument completes to its choices or its suggestions. With the metavar FILE it completes to files, and with DIR to
folders.
"""
import argparse
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class _Command:
    #: The words that lead to it, each after a slash, as in /switch/check.
    path: str
    options: list[argparse.Action]
    positionals: list[argparse.Action]
    #: The purpose of each subcommand, by its name.
    subcommands: dict[str, str]


def add_command(subparsers: "argparse._SubParsersAction[Any]", parser: argparse.ArgumentParser) -> None:
    """Adds the command `completion`, whose `run` takes the options."""
    def run(options: argparse.Namespace) -> int:
        print(script(parser, options.shell), end="")
        return 0

    purpose = "print the script with which a shell completes this command"
    added = subparsers.add_parser("completion", help=purpose, description=purpose)
    added.add_argument("shell", choices=list(_SHELLS))
    added.set_defaults(run=run)


def suggest(action: argparse.Action, words: Iterable[str]) -> None:
    """Completes an argument to these words, although it takes others too."""
    vars(action)["suggestions"] = tuple(words)


def script(parser: argparse.ArgumentParser, shell: str) -> str:
    program = parser.prog.rpartition("/")[2]
    return "".join(f"{line}\n" for line in _SHELLS[shell](program, list(_commands(parser, ""))))


def _commands(parser: argparse.ArgumentParser, path: str) -> Iterator[_Command]:
    # argparse has no public way to list a parser's arguments.
    command = _Command(path, [], [], {})
    yield command
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            purposes = {each.dest: _help(each) for each in action._choices_actions}
            for name, child in action.choices.items():
                command.subcommands[name] = purposes.get(name, "")
                yield from _commands(child, f"{path}/{name}")
        elif action.help != argparse.SUPPRESS:
            (command.options if action.option_strings else command.positionals).append(action)


def _help(action: argparse.Action) -> str:
    return " ".join(re.sub(r" \(default: .*\)", "", action.help or "").replace("%%", "%").split())


def _choices(action: argparse.Action) -> str:
    return " ".join(map(str, action.choices or vars(action).get("suggestions") or ()))


def _repeats(positional: argparse.Action) -> bool:
    return positional.nargs in ("*", "+")


def _function(program: str, path: str = "") -> str:
    return "_" + re.sub(r"\W", "_", program + path)


def _steps(commands: list[_Command]) -> tuple[list[str], list[str]]:
    """The paths of the subcommands, and those of the options that take a value."""
    return ([command.path for command in commands[1:]],
            [f"{command.path}/{flag}" for command in commands for option in command.options if option.nargs != 0
             for flag in option.option_strings])


def _bash(program: str, commands: list[_Command]) -> Iterator[str]:
    def case(patterns: list[str], action: argparse.Action) -> Iterator[str]:
        offer = ("kind=-f" if action.metavar == "FILE" else "kind=-d" if action.metavar == "DIR"
                 else f"choices={shlex.quote(_choices(action))}" if _choices(action) else None)
        if offer:
            yield f"        {'|'.join(patterns)}) {offer} ;;"

    subcommands, valued = _steps(commands)
    yield rf"""# The completion of {program} for bash. '{program} completion bash' prints it.
{_function(program)}() {{
    local subcommands={shlex.quote(f" {' '.join(subcommands)} ")}
    local valued={shlex.quote(f" {' '.join(valued)} ")}
    local words=() word joins='' path='' option='' position=0 current at kind='' choices=''
    # bash also splits a word at each = and colon.
    for word in "${{COMP_WORDS[@]:0:COMP_CWORD+1}}"; do
        if [[ $joins || $word =~ ^[=:]+$ ]]; then words[-1]+=$word; else words+=("$word"); fi
        if [[ $word =~ ^[=:]+$ ]]; then joins=yes; else joins=''; fi
    done
    for word in "${{words[@]:1:${{#words[@]}}-2}}"; do
        if [[ $option ]]; then option=''
        elif [[ $subcommands == *" $path/$word "* ]]; then path+=/$word
        elif [[ $valued == *" $path/$word "* ]]; then option=$word
        elif [[ $word != -* ]]; then position=$((position + 1))
        fi
    done
    current=${{words[-1]}}
    if [[ $option ]]; then at=$option
    elif [[ $current == --*=* ]]; then at=${{current%%=*}} current=${{current#*=}}
    elif [[ $current == -* ]]; then at=-
    else at=$position
    fi
    case "$path $at" in"""
    for command in commands:
        flags = " ".join(flag for option in command.options for flag in option.option_strings)
        yield f"        '{command.path} -') choices={shlex.quote(flags)} ;;"
        if command.subcommands:
            yield f"        '{command.path} 0') choices={shlex.quote(' '.join(command.subcommands))} ;;"
        for option in command.options:
            yield from case([f"'{command.path} {flag}'" for flag in option.option_strings], option)
        for index, positional in enumerate(command.positionals):
            yield from case([f"'{command.path} '" + ("[0-9]*" if _repeats(positional) else str(index))], positional)
    yield f"""    esac
    if [[ $kind ]]; then
        compopt -o filenames 2> /dev/null
        mapfile -t COMPREPLY < <(compgen "$kind" -- "$current")
    else
        mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
    fi
}}
complete -F {_function(program)} {program}"""


def _zsh(program: str, commands: list[_Command]) -> Iterator[str]:
    def value(action: argparse.Action) -> str:
        offer = ("_files" if action.metavar == "FILE" else "_files -/" if action.metavar == "DIR"
                 else f"({_choices(action)})")
        return f":{action.dest}:{offer}"

    yield f"#compdef {program}\n# The completion of {program} for zsh. '{program} completion zsh' prints it."
    for command in commands:
        specs = []
        for option in command.options:
            purpose = re.sub(r"[][\\]", r"\\\g<0>", _help(option))
            star = "*" if isinstance(option, argparse._AppendAction) else ""
            specs += [f"{star}{flag}[{purpose}]" if option.nargs == 0
                      else f"{star}{flag}{'=' if flag.startswith('--') else '+'}[{purpose}]{value(option)}"
                      for flag in option.option_strings]
        specs += [("*" if _repeats(positional) else "") + value(positional) for positional in command.positionals]
        if command.subcommands:
            specs += [":command:->command", "*::argument:->argument"]
        yield f"{_function(program, command.path)}() {{\n    local context state state_descr line"
        yield "    local -A opt_args"
        yield " \\\n        ".join(["    _arguments", *map(shlex.quote, specs)]) + " && return"
        if command.subcommands:
            yield "    local -a subcommands=("
            yield from ("        " + shlex.quote(f"{name}:{purpose}") for name, purpose in command.subcommands.items())
            yield '    )\n    case "$state ${words[1]}" in\n        command*) _describe command subcommands ;;'
            for name in command.subcommands:
                yield f"        'argument {name}') {_function(program, f'{command.path}/{name}')} ;;"
            yield "    esac"
        yield "}"
    yield f"""# zsh either loads this file from $fpath at the first completion, or a user sources it.
if [[ ${{zsh_eval_context[-1]}} == loadautofunc ]]; then
    {_function(program)} "$@"
else
    compdef {_function(program)} {program}
fi"""


def _fish(program: str, commands: list[_Command]) -> Iterator[str]:
    def quote(text: str) -> str:
        return "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"

    def offer(action: argparse.Action) -> str:
        return (" -F" if action.metavar == "FILE" else " -f -a '(__fish_complete_directories)'"
                if action.metavar == "DIR" else f" -f -a {quote(_choices(action))}" if _choices(action) else " -f")

    def complete(path: str, position: object) -> str:
        return f"complete -c {program} -n \"{_function(program)}_is_at '{path} {position}'\""

    subcommands, valued = _steps(commands)
    yield f"""# The completion of {program} for fish. '{program} completion fish' prints it.
function {_function(program)}_is_at
    set -l path ''
    set -l position 0
    set -l option
    for word in (commandline -opc)[2..-1]
        if set -q option[1]
            set option
        else if contains -- "$path/$word" {' '.join(subcommands)}
            set path "$path/$word"
        else if contains -- "$path/$word" {' '.join(valued)}
            set option $word
        else if not string match -q -- '-*' $word
            set position (math $position + 1)
        end
    end
    string match -q -- $argv[1] "$path $position"
end
complete -c {program} -f"""
    for command in commands:
        for name, purpose in command.subcommands.items():
            yield f"{complete(command.path, 0)} -a {name} -d {quote(purpose)}"
        for option in command.options:
            flags = " ".join(f"-l {flag[2:]}" if flag.startswith("--") else f"-s {flag[1:]}"
                             for flag in option.option_strings)
            value = "" if option.nargs == 0 else " -r" + offer(option)
            yield f"{complete(command.path, '*')} {flags}{value} -d {quote(_help(option))}"
        for index, positional in enumerate(command.positionals):
            yield complete(command.path, "*" if _repeats(positional) else index) + offer(positional)


_SHELLS = {"bash": _bash, "zsh": _zsh, "fish": _fish}
