"""Prints the C# declarations of a C header that cbindgen wrote. Usage: generate.py navbake.h

A handle becomes a SafeHandle, so that it is freed once and never used afterwards. A struct keeps its layout, and is
public unless it holds a pointer. Anything that this script does not understand is an error.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

NUMBERS = {
    "void": "void",
    "bool": "bool",
    "char": "byte",
    "uint8_t": "byte",
    "uint16_t": "ushort",
    "uint32_t": "uint",
    "uint64_t": "ulong",
    "int32_t": "int",
    "size_t": "nuint",
    "float": "float",
    "double": "double",
}

# C# users have other types of these names.
RENAMED = {"Agent": "AgentBody", "Action": "StepAction", "Mode": "LegMode"}

COMMENT = r"(?P<comment>(?:^ *//.*\n)*)"
ITEM = re.compile(COMMENT + r"(?P<code>^\w[^;{]*(?:\{[^}]*\}[^;]*)?;)", re.MULTILINE)
MEMBER = re.compile(COMMENT + r"^ +(?P<code>\w.*)[,;]$", re.MULTILINE)


@dataclass
class Declared:
    """A field, a parameter or a function: its type without `const` or stars, and its name."""

    kind: str
    stars: int
    name: str
    length: str | None

    @staticmethod
    def parse(code: str) -> "Declared":
        kind, name, *length = re.sub(r"\b(const|struct)\b|[*\[\]]", " ", code).split()
        return Declared(kind, code.count("*"), name, length[0] if length else None)


def pascal(words: str) -> str:
    return "".join(word.capitalize() for word in words.split("_"))


def type_name(c_name: str) -> str:
    if not c_name.startswith("Navbake"):
        return NUMBERS[c_name]
    name = c_name.removeprefix("Navbake")
    return RENAMED.get(name, name)


def summary(comment: str) -> list[str]:
    text = " ".join(line.strip(" /") for line in comment.splitlines())
    return [f"/// <summary>{escape(text, quote=False)}</summary>"] if text else []


def block(head: str, lines: list[str]) -> list[str]:
    return [head, "{", *(f"    {line}" if line else "" for line in lines), "}"]


class Translator:
    def __init__(self, header: str) -> None:
        # Comments go first, since they may hold braces and semicolons.
        header = re.sub(r"//.*", lambda it: it[0].translate(str.maketrans(";{}", ",()")), header)
        header = re.sub(r'^(#.*|extern "C" \{|\} // extern "C")\n', "", header, flags=re.MULTILINE)
        self.items = [(it["comment"], it["code"]) for it in ITEM.finditer(header)]
        self.handles = set(re.findall(r"^typedef struct (\w+) \1;", header, re.MULTILINE))

    def lines(self) -> Iterator[str]:
        functions: list[str] = []
        for comment, code in self.items:
            if code.startswith("enum "):
                yield from [*summary(comment), *self.enum(code), ""]
            elif code.startswith("typedef struct"):
                yield from [*summary(comment), *(self.struct(code) if "{" in code else self.handle(code)), ""]
            elif not code.startswith("typedef uint32_t"):
                functions += ["", *self.function(code)]
        yield from block("internal static unsafe partial class Native", functions[1:])

    def enum(self, code: str) -> list[str]:
        c_name = code.split()[1]
        prefix = re.sub(r"(?<=.)(?=[A-Z])", "_", c_name).upper() + "_"
        values = []
        for member in MEMBER.finditer(code):
            name, equals, number = member["code"].removeprefix(prefix).partition(" = ")
            values += [*summary(member["comment"]), f"{pascal(name)}{equals}{number},"]
        return block(f"public enum {type_name(c_name)} : uint", values)

    def handle(self, code: str) -> list[str]:
        name = code.split()[2].removeprefix("Navbake")
        members = [
            f"public {name}Handle() : base(IntPtr.Zero, true) {{ }}",
            "public override bool IsInvalid => handle == IntPtr.Zero;",
            f"protected override bool ReleaseHandle() {{ Native.navbake_{name.lower()}_free(handle); return true; }}",
        ]
        return block(f"internal sealed class {name}Handle : SafeHandle", members)

    def struct(self, code: str) -> list[str]:
        members = [(it["comment"], Declared.parse(it["code"])) for it in MEMBER.finditer(code)]
        access = "internal" if any(field.stars for _, field in members) else "public"
        fields = [line for comment, field in members for line in self.field(field, summary(comment))]
        head = f"{access} unsafe partial struct {type_name(code.split()[2])}"
        return ["[StructLayout(LayoutKind.Sequential)]", *block(head, fields)]

    def field(self, field: Declared, about: list[str]) -> list[str]:
        kind, name = self.plain_type(field), pascal(field.name)
        if field.length:
            return [f"private fixed {kind} {field.name}[{field.length}];"]
        if kind == "bool":
            # A bool of C# has no fixed size, and would make the runtime copy the struct.
            accessors = f"readonly get => {field.name} != 0; set => {field.name} = (byte)(value ? 1 : 0);"
            return [f"private byte {field.name};", *about, f"public bool {name} {{ {accessors} }}"]
        return [*about, f"public {kind} {name};"]

    def plain_type(self, it: Declared) -> str:
        if it.kind in self.handles:
            return "IntPtr" + "*" * (it.stars - 1)
        return type_name(it.kind) + "*" * it.stars

    def function(self, code: str) -> list[str]:
        head, _, listed = code.rstrip(");").partition("(")
        function = Declared.parse(head)
        parameters = [Declared.parse(it) for it in listed.split(",") if it != "void"]
        translate = (lambda it: f"IntPtr @{it.name}") if function.name.endswith("_free") else self.parameter
        signature = f"{self.plain_type(function)} {function.name}({', '.join(map(translate, parameters))})"
        return [
            "[DllImport(Library, CallingConvention = CallingConvention.Cdecl)]",
            f"public static extern {signature};",
        ]

    def parameter(self, it: Declared) -> str:
        is_out = it.name == "out"
        own = Declared(it.kind, it.stars - is_out, it.name, None)
        kind, marshalled = self.plain_type(own), None
        if own.kind in self.handles and own.stars == 1:
            kind = own.kind.removeprefix("Navbake") + "Handle"
        elif (own.kind, own.stars, is_out) == ("char", 1, False):
            kind, marshalled = "string?", "LPUTF8Str"
        elif kind == "bool":
            marshalled = "U1"
        attribute = f"[MarshalAs(UnmanagedType.{marshalled})] " if marshalled else ""
        return f"{attribute}{'out ' * is_out}{kind} @{it.name}"


def main() -> None:
    body = list(Translator(Path(sys.argv[1]).read_text()).lines())
    head = ["// <auto-generated>", "// From navbake.h, by `csharp/check --write`.", "// </auto-generated>"]
    usings = ["#nullable enable", "using System;", "using System.Runtime.InteropServices;", ""]
    print("\n".join([*head, *usings, *block("namespace Navbake", body)]))


if __name__ == "__main__":
    main()
