"""The library's messages spell options as the command does. Here they become keywords."""

import json
import re
import shlex

from . import _core, _options
from ._errors import Error

_KINDS = {
    name: kind
    for options in vars(_options).values()
    if hasattr(options, "__optional_keys__")
    for name, kind in options.__annotations__.items()
} | dict.fromkeys(("grounded", "method", "to"), str)

_QUOTED = r"(?:'[^']*'|\\')+"
_WORD = r"[\w.,-]*\w"
_PLACEHOLDERS = ("NAME", "FILE", "LABELS", "COUNT")
# The word after an option is its value if the phrase ends there, as in a question's answers.
_VALUE = rf"(?!--|(?:and|or|with|needs) --)(?:{_QUOTED}|{_WORD})(?=$|[;)]|, or |  | --)"
_OPTION = rf"--([a-z-]+)(?: ((?:{'|'.join(_PLACEHOLDERS)})\b|{_VALUE}))?"
# The user's text stands in quotes, and stays as it is.
_QUOTE_OR_OPTION = re.compile(rf"(?<!\w)'[^']*'|(?<![^\s(]){_OPTION}( (?=--))?")
_CHOICE = re.compile(r"\b(format|method|repeats|labels|sources)= ([\w-]+)")
_ANSWER = re.compile(r"( {5}\w+=.*?) {3,}(\S.*)")


def _keyword(found: re.Match[str]) -> str:
    option, word, goes_on = found.groups()
    name = (option or "").replace("-", "_")
    if name not in _KINDS:
        return found[0]
    if _KINDS[name] is bool:
        keyword = f"{name[3:]}=False" if name.startswith("no_") else f"{name}=True"
        if word:
            return f"{keyword} {word}{goes_on or ''}"
    elif word is None or word in _PLACEHOLDERS or _KINDS[name] in (int, float):
        keyword = f"{name}={word or ''}"
    else:
        keyword = f"{name}={json.dumps(shlex.split(word)[0], ensure_ascii=False)}"
    return keyword + (", " if goes_on else "")


def _with_value(found: re.Match[str]) -> str:
    values = ("add", "merge", "name", "nearest", *_core.format_names(), *_core.method_names())
    return f'{found[1]}="{found[2]}"' if found[2] in values else found[0]


def with_keywords(message: str) -> str:
    message = re.sub(r"^-k\b", "k", message)
    lines = [
        _CHOICE.sub(_with_value, _QUOTE_OR_OPTION.sub(_keyword, line))
        for line in message.split("\n")
    ]
    answers = [_ANSWER.fullmatch(line) for line in lines]
    width = max((len(answer[1]) for answer in answers if answer), default=0)
    return "\n".join(
        f"{answer[1]:{width}}   {answer[2]}" if answer else line
        for line, answer in zip(lines, answers)
    )


def library_error(message: str, kind: int) -> Error:
    """What _core raises."""
    return Error(with_keywords(message), kind)
