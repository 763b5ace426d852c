"""Write one random program in each storage class: storage_classes.py SEED FOLDER

The program moves parts of two like structures about, and prints them. All its forms must print the same. An even
seed gives so many members that the compiler maps some forms by a function.
"""
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

Bounds = tuple[int, int]
Speller = Callable[[int], str]

TYPES = [("CHAR({})", 3), ("CHAR({}) VARYING", 5), ("BIT({})", 1), ("BIT({})", 3), ("BIT({})", 9),
         ("BIT({}) VARYING", 10), ("FIXED BIN(15)", 0), ("FIXED BIN(31)", 0), ("FLOAT(16)", 0), ("FIXED(5)", 0),
         ("PICTURE '999'", 0)]
DEEPEST_LEVEL = 4
STATEMENT_COUNT = 14
MANY_MEMBERS = 40
HEAD = """P: PROC OPTIONS(MAIN);
DCL (COUNT, ZERO) FIXED BIN(31) INIT(0), (PS, PT) POINTER;
DCL PATTERN BIT(30) INIT('101100111000111100001011010011'B);
"""


@dataclass
class Member:
    name: str
    bounds: list[Bounds]
    alignment: str
    members: list["Member"]
    type: str
    length: int


def adjustable(value: int) -> str:
    return f"ZERO + {value}"


def asterisk(_: int) -> str:
    return "*"


def make_member(dice: random.Random, name: str, level: int) -> Member:
    bounds = [dice.choice([(1, 2), (0, 2), (2, 3)]) for _ in range(dice.choice([0, 0, 1, 1 + (level == 2)]))]
    count = dice.randint(1, 4) if level == 1 or (level < DEEPEST_LEVEL and dice.random() < 0.3) else 0
    members = [make_member(dice, f"{name}{i}", level + 1) for i in range(count)]
    return Member(name, bounds, dice.choice(["", "", "UNALIGNED", "ALIGNED"]), members, *dice.choice(TYPES))


def in_parentheses(items: list[str]) -> str:
    return f"({', '.join(items)})" if items else ""


def declare(member: Member, spell: Speller, storage: str = "", level: int = 1) -> str:
    bounds = ["*" if spell is asterisk else f"{spell(lower)} : {spell(upper)}" for lower, upper in member.bounds]
    text = f"{level} {member.name}{in_parentheses(bounds)} {member.alignment} {storage}"
    if not member.members:
        return f"{text} {member.type.format(spell(member.length))}"
    return ",\n".join([text, *(declare(inner, spell, level=level + 1) for inner in member.members)])


def declare_pair(member: Member, names: str, spell: Speller, *storage: str) -> str:
    classes = storage or ("", "")
    return "".join(f"DCL {declare(replace(member, name=name), spell, its)};\n" for name, its in zip(names, classes))


def parts(member: Member, inherited: list[Bounds]) -> Iterator[Member]:
    """Each has all its dimensions."""
    yield replace(member, bounds=inherited + member.bounds)
    for inner in member.members:
        yield from parts(inner, inherited + member.bounds)


def refer(variable: str, part: Member, subscripts: list[str]) -> str:
    return variable + ("" if part.name == "M" else f".{part.name}") + in_parentheses(subscripts)


def fill(element: Member) -> str:
    subscripts = [f"I{i}" for i in range(len(element.bounds))]
    loops = "".join(f"DO {name} = {lower} TO {upper};\n" for name, (lower, upper) in zip(subscripts, element.bounds))
    value = "SUBSTR(PATTERN, MOD(COUNT, 17) + 1, MOD(COUNT, 11))" if element.length else "MOD(COUNT, 97)"
    stores = "".join(f"COUNT = COUNT + 1; {refer(name, element, subscripts)} = {value};\n" for name in "ST")
    return loops + stores + "END;\n" * len(subscripts)


def move(dice: random.Random, part: Member, number: int) -> str:
    """Assigns to an element or a cross-section, in one of several ways."""
    kept = [dice.random() < 0.5 for _ in part.bounds]
    target, source = (refer(name, part, ["*" if keep else adjustable(dice.randint(*bounds))
                                         for keep, bounds in zip(kept, part.bounds)]) for name in dice.sample("ST", 2))
    section = replace(part, bounds=[bounds for keep, bounds in zip(kept, part.bounds) if keep])
    ways = [f"{target} = {source};", f"{target} = '1';",
            f"CALL Q{number}({target}, {source});\nQ{number}: PROC(X, Y);\n{declare_pair(section, 'XY', asterisk)}"
            "PUT SKIP LIST(X); X = Y; END;"]
    if part.members:
        ways.append(f"{target} = {source}, BY NAME;")
    elif part.length:
        ways.append(f"STRING({target}) = STRING({source}) || '1'B;")
    return f"{dice.choice(ways)}\nPUT SKIP LIST({target});\n"


def forms(root: Member, body: str) -> dict[str, str]:
    allocate, call = "ALLOCATE S, T;\n", "CALL W(S, T);\nW: PROC(S, T);\n"
    return {
        "static": declare_pair(root, "ST", str, "STATIC", "STATIC") + body,
        "automatic": declare_pair(root, "ST", adjustable) + body,
        "controlled": declare_pair(root, "ST", adjustable, "CONTROLLED", "CONTROLLED") + allocate + body,
        "external": declare_pair(root, "ST", str, "CONTROLLED EXTERNAL", "STATIC EXTERNAL") + "ALLOCATE S;\n" + body,
        "based": declare_pair(root, "ST", adjustable, "BASED(PS)", "BASED(PT)") + allocate + body,
        "defined": declare_pair(root, "UV", adjustable) + declare_pair(root, "ST", str, "DEF U", "DEF V") + body,
        "parameter": declare_pair(root, "ST", adjustable) + call + declare_pair(root, "ST", asterisk) + body + "END;\n",
        "stack": (declare_pair(root, "ST", str, "CTL", "CTL") + allocate + call
                  + declare_pair(root, "ST", asterisk, "CTL", "CTL") + body + "END;\n"),
    }


def main() -> None:
    seed = int(sys.argv[1])
    dice = random.Random(seed)
    root = make_member(dice, "M", 1)
    if seed % 2 == 0:
        root.members += [make_member(dice, f"N{i}_", 3) for i in range(MANY_MEMBERS)]
    all_parts = list(parts(root, []))
    body = "".join(fill(part) for part in all_parts if not part.members)
    body += "".join(move(dice, dice.choice(all_parts), number) for number in range(STATEMENT_COUNT))
    for name, text in forms(root, body + "PUT SKIP LIST(S, T, STORAGE(S), 'DONE');\n").items():
        Path(sys.argv[2], f"{name}.pli").write_text(f"{HEAD}{text}END P;\n")


if __name__ == "__main__":
    main()
