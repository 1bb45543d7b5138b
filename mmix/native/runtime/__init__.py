"""The rarer paths of native code, in LLVM's language. A translation gets those that it calls.

A function that fails sends its caller to the interpreter, and has then done nothing that the
interpreter would not have done first. The .ll files use this shorthand:

    (..      the arguments %g and %arena, and a convention that preserves the host's registers
    &g[L]    the address of a word of g, of the arena, or of a window or slot
    $NAME    a constant of arena.py, or the size of the ring or of a page
"""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

from mmix.machine import registers, special, window
from mmix.native import arena

_CALLEE = re.compile(r"@(\w+)\(")


def _expand(text: str, ring_size: int) -> str:
    """Spell out the shorthand."""
    numbers = {"RING_SIZE": ring_size, "RING_MASK": ring_size - 1}
    numbers |= {"PAGE": window.PAGE, "PAGE_BITS": window.PAGE_BITS}
    words = {"g": vars(special) | vars(registers)}
    text = re.sub(r";.*", "", text)
    text = re.sub(r"\$(\w+)", lambda m: str(numbers.get(m[1]) or getattr(arena, m[1])), text)
    text = re.sub(
        r"&(\w+)\[(\w+)\]",
        lambda m: f"getelementptr i64, ptr %{m[1]}, i64 {words.get(m[1], vars(arena))[m[2]]}",
        text,
    )
    return re.sub(
        r"(define|call) (\w+ @\w+\()\.\.", r"\1 preserve_mostcc \2ptr %g, ptr %arena", text
    )


@cache
def _functions(ring_size: int) -> dict[str, str]:
    files = sorted(Path(__file__).parent.glob("*.ll"))
    text = _expand("".join(file.read_text("utf-8") for file in files), ring_size)
    parts = re.findall(r"^declare .*?$|^define .*?^}", text, re.MULTILINE | re.DOTALL)
    return {
        _CALLEE.findall(part)[0]: part.replace("define ", "define internal ").replace(
            ") {", ") nounwind {"
        )
        for part in parts
    }


def needed_by(code: str, ring_size: int) -> str:
    """The functions that `code` calls, and those that they call."""
    functions = _functions(ring_size)
    needed: dict[str, str] = {}
    pending = [code]
    while pending:
        for name in _CALLEE.findall(pending.pop()):
            if name in functions and name not in needed:
                needed[name] = functions[name]
                pending.append(functions[name])
    return "\n".join(needed.values())
