"""The public API of a checkout's crates as a set of facts, read from rustdoc's JSON.

A fact is one line, such as `shakedown_vrp::Plan: impl Send`. Facts are worded so that a compatible
change only adds some. What a program may list in full, such as the variants of an enum that is not
`#[non_exhaustive]`, is therefore one fact. The exception is an item that a trait requires: there,
one more is a break and one fewer is not.
"""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from pathlib import Path
from typing import Any

Json = dict[str, Any]

CRATES = ["shakedown-framework", "shakedown-vrp", "shakedown"]
# rustdoc lists these too, but no stable program can name them.
UNSTABLE_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq"}
# JSON output is unstable. It is allowed for rustdoc alone, so that cargo rebuilds nothing.
# Hidden items are asked for because a visible one may be re-exported from a hidden module.
RUSTDOC = """#!/bin/sh
RUSTC_BOOTSTRAP=1 exec rustdoc -Zunstable-options --output-format json --document-hidden-items "$@"
"""
REQUIRES = ": requires "
# Only the crate's own macros can implement a trait that requires a hidden item.
SEALED = f"{REQUIRES}a hidden item"


def breaks(released: set[str], today: set[str]) -> list[str]:
    lost = [f"no longer true: {fact}" for fact in released - today if REQUIRES not in fact]
    old_items = {fact.split(": ")[0] for fact in released}
    old_items -= {fact.removesuffix(SEALED) for fact in released if fact.endswith(SEALED)}
    duties = [fact for fact in today - released if REQUIRES in fact]
    return sorted(lost + [f"new: {fact}" for fact in duties if fact.split(": ")[0] in old_items])


def facts(checkout: Path, target: Path, together: bool = False) -> set[str]:
    """Those of each library with its default features, or with all that the others ask of it."""
    with tempfile.TemporaryDirectory() as scratch:
        rustdoc = Path(scratch) / "rustdoc"
        rustdoc.write_text(RUSTDOC)
        rustdoc.chmod(0o755)
        environment = os.environ | {"RUSTDOC": str(rustdoc), "CARGO_TARGET_DIR": str(target)}
        outputs = [target / "doc" / f"{name.replace('-', '_')}.json" for name in CRATES]
        for output in outputs:
            output.unlink(missing_ok=True)
        packages = [f"--package={name}" for name in CRATES]
        for chosen in [packages] if together else [[package] for package in packages]:
            command = ["cargo", "doc", "--quiet", "--locked", "--no-deps", "--lib", *chosen]
            subprocess.run(command, cwd=checkout, env=environment, check=True)
    crates: dict[str, Crate] = {}
    for output in outputs:
        crates[output.stem] = Crate(json.loads(output.read_text()), crates)
    return {fact for crate in crates.values() for fact in crate.facts()} | set(features(checkout))


def features(checkout: Path) -> Iterator[str]:
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    for package in json.loads(subprocess.check_output(command, cwd=checkout))["packages"]:
        if package["name"] in CRATES:
            yield from (f"{package['name']}: feature {name}" for name in package["features"])


def kind_of(item: Json) -> tuple[str, Any]:
    """rustdoc writes an enum as an object with one key."""
    ((kind, inner),) = item["inner"].items()
    return kind, inner


def is_hidden(item: Json) -> bool:
    return {"other": "#[doc(hidden)]"} in item["attrs"]


class Crate:
    """rustdoc's JSON for one crate. Private items are not in it."""

    def __init__(self, document: Json, crates: dict[str, "Crate"]) -> None:
        self.crates = crates
        self.index: dict[str, Json] = document["index"]
        self.paths: dict[str, Json] = document["paths"]
        self.root = self.item(document["root"])

    def item(self, number: int) -> Json:
        return self.index[str(number)]

    def facts(self) -> Iterator[str]:
        return self.describe(self.root["name"], self.root)

    def describe(self, path: str, item: Json) -> Iterator[str]:
        kind, inner = kind_of(item)
        match kind:
            case "module":
                yield f"{path}: module"
                for number in inner["items"]:
                    yield from self.describe_member(path, self.item(number))
            case "struct" | "enum":
                yield f"{path}: {kind} {self.text(inner['generics'])}"
                if kind == "struct":
                    yield from self.describe_fields(path, item, inner["kind"])
                else:
                    yield from self.describe_variants(path, item, inner)
                yield from self.describe_impls(path, inner["impls"])
            case "variant":
                yield from self.describe_fields(path, item, inner["kind"])
            case "trait":
                yield from self.describe_trait(path, inner)
            case "function":
                types = [self.text(parameter) for _, parameter in inner["sig"]["inputs"]]
                output, generics = self.text(inner["sig"]["output"]), self.text(inner["generics"])
                unsafe = "unsafe " if inner["header"]["is_unsafe"] else ""
                yield f"{path}: {unsafe}fn {generics}({', '.join(types)}) -> {output}"
                if inner["header"]["is_const"]:
                    yield f"{path}: const fn"
            case "constant" | "assoc_const":
                yield f"{path}: const {self.text(inner['type'])}"
            case "macro":
                yield f"{path}: macro"
            case _:
                yield f"{path}: {kind} {self.text(inner)}"

    def describe_member(self, parent: str, item: Json) -> Iterator[str]:
        kind, inner = kind_of(item)
        if is_hidden(item):
            return
        if kind != "use":
            yield from self.describe(f"{parent}::{item['name']}", item)
            return
        path = parent if inner["is_glob"] else f"{parent}::{inner['name']}"
        origin, *modules = inner["source"].split("::")
        if inner["is_glob"] and origin in self.crates:
            yield from self.crates[origin].describe_glob(path, modules)
        elif str(inner["id"]) not in self.index:
            # It is from another crate, and is described there.
            yield f"{path}: use {self.name(inner['id'], inner['source'])}"
        elif not is_hidden(self.item(inner["id"])):
            yield from self.describe(path, self.item(inner["id"]))

    def describe_glob(self, path: str, modules: list[str]) -> Iterator[str]:
        """What another crate gets at `path` from a module of re-exports, such as a prelude."""
        module = self.root
        for name in modules:
            members = map(self.item, module["inner"]["module"]["items"])
            module = next(member for member in members if member["name"] == name)
        for member in map(self.item, module["inner"]["module"]["items"]):
            use = member["inner"]["use"]
            yield f"{path}::{use['name']}: use {self.name(use['id'], use['source'])}"

    def describe_fields(self, path: str, item: Json, shape: str | Json) -> Iterator[str]:
        """Of a struct or a variant."""
        if isinstance(shape, str):
            form, numbers, has_private = "unit", [], False
        elif "tuple" in shape:
            form, numbers = "tuple", [number for number in shape["tuple"] if number is not None]
            has_private = None in shape["tuple"]
        else:
            (named,) = shape.values()
            form, numbers, has_private = "named", named["fields"], named["has_stripped_fields"]
        fields = [field for field in map(self.item, numbers) if not is_hidden(field)]
        has_private |= len(fields) < len(numbers)
        yield f"{path}: exists"
        for field in fields:
            yield f"{path}.{field['name']}: {self.text(field['inner']['struct_field'])}"
        if not has_private and "non_exhaustive" not in item["attrs"]:
            yield f"{path}: all its {form} fields are {sorted(field['name'] for field in fields)}"

    def describe_variants(self, path: str, item: Json, enum: Json) -> Iterator[str]:
        variants = [self.item(number) for number in enum["variants"]]
        for position, variant in enumerate(variants):
            yield from self.describe_member(path, variant)
            # A program may cast a variant to a number, or compare two.
            yield f"{path}::{variant['name']}: variant number {position}"
        if not enum["has_stripped_variants"] and "non_exhaustive" not in item["attrs"]:
            yield f"{path}: all its variants are {[variant['name'] for variant in variants]}"

    def describe_trait(self, path: str, trait: Json) -> Iterator[str]:
        yield f"{path}: trait {self.text(trait['generics'])}: {self.text(trait['bounds'])}"
        if trait["is_dyn_compatible"]:
            yield f"{path}: can be used with dyn"
        for member in map(self.item, trait["items"]):
            yield from self.describe_member(path, member)
            kind, inner = kind_of(member)
            default = {"function": "has_body", "assoc_type": "type", "assoc_const": "value"}[kind]
            if not inner[default]:
                yield path + (SEALED if is_hidden(member) else REQUIRES + member["name"])
        for number in trait["implementations"]:
            implementation = self.item(number)["inner"]["impl"]
            if implementation["blanket_impl"] is None and self.is_public(implementation["for"]):
                yield f"{path}: implemented {self.implementor(implementation)}"

    def describe_impls(self, path: str, numbers: list[int]) -> Iterator[str]:
        for item in map(self.item, numbers):
            implementation = item["inner"]["impl"]
            trait = implementation["trait"]
            if is_hidden(item) or not self.is_public(implementation["for"]):
                continue
            if trait is None:
                for member in filterfalse(is_hidden, map(self.item, implementation["items"])):
                    yield from self.describe_member(path, member)
                    yield f"{path}::{member['name']}: exists {self.implementor(implementation)}"
            elif not (
                implementation["blanket_impl"]
                or implementation["is_negative"]
                or trait["path"] in UNSTABLE_TRAITS
            ):
                header = f"{path}: impl {self.text(trait)} {self.implementor(implementation)}"
                yield header
                for member in map(self.item, implementation["items"]):
                    if "assoc_type" in member["inner"]:
                        yield from self.describe_member(header, member)

    def is_public(self, value: object) -> bool:
        """Whether a type names none of the crate's private items."""
        if isinstance(value, dict) and "id" in value and str(value["id"]) not in self.index:
            return bool(self.paths.get(str(value["id"]), {}).get("crate_id"))
        parts = value.values() if isinstance(value, dict) else value
        return (
            not isinstance(parts, Iterable)
            or isinstance(parts, str)
            or all(map(self.is_public, parts))
        )

    def implementor(self, implementation: Json) -> str:
        return f"for {self.text(implementation['for'])} {self.text(implementation['generics'])}"

    def name(self, number: int | None, written: str) -> str:
        """An item's crate, its module if a program has to name that, and its name.

        Other modules on its path are left out, since private ones may change.
        """
        path = self.paths.get(str(number), {"path": [written.split("::")[-1]]})["path"]
        crate = self.crates.get(path[0])
        needs_module = len(path) > 2 and crate is not None and crate.needs(path[1], path[-1])
        return "::".join([*path[:-1][: 2 if needs_module else 1], path[-1]])

    def needs(self, module: str, name: str) -> bool:
        """Whether the module is public, and the crate's root does not re-export this item of it."""
        members = list(
            filterfalse(is_hidden, map(self.item, self.root["inner"]["module"]["items"]))
        )
        sources = [
            member["inner"]["use"]["source"] for member in members if "use" in member["inner"]
        ]
        is_public = any(member["name"] == module for member in members)
        return is_public and f"{module}::{name}" not in sources

    def text(self, value: object) -> str:
        """Any type or bound, without rustdoc's numbers, which differ from build to build."""
        if isinstance(value, list):
            return ", ".join(map(self.text, value))
        if not isinstance(value, dict):
            return str(value) if value else ""
        if "id" in value and "path" in value:
            return self.name(value["id"], value["path"]) + self.text(value["args"])
        if len(value) == 1 and value.keys() <= {"resolved_path", "primitive", "generic", "type"}:
            return self.text(*value.values())
        parts = [f"{key}={text}" for key, part in value.items() if (text := self.text(part))]
        return f"<{' '.join(parts)}>" if parts else ""
