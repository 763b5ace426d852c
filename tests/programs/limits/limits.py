"""Try each limit of docs/limits.md in a group, under caps on memory and CPU time: limits.py GROUP

A case must work at one size, and be refused with the right words and status at the other. Only failures are printed.
"""
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MEMORY_CAP = 2 << 30
CPU_CAP_SECONDS = 30
REJECTED, ERROR = 103, 100

Files = dict[str, str]


@dataclass
class Case:
    files: Callable[[int], Files]  # for a size; the first is run
    within: int
    beyond: int
    words: str
    status: int = REJECTED
    options: str = ""


def each(count: int, pattern: str) -> str:
    """The pattern on so many lines, with # as the number of the line, and @ as the next number."""
    return "".join(pattern.replace("#", str(i)).replace("@", str(i + 1)) + "\n" for i in range(1, count + 1))


def program(body: str) -> Files:
    return {"main.pli": f"P: PROC OPTIONS(MAIN); DCL (I, J) FIXED BIN(31) INIT(0);\n{body}\nEND P;\n"}


def job(body: str) -> Files:
    return {"main.jcl": "//J JOB\n" + body}


def includes(depth: int) -> Files:
    chain = {f"m{i}.inc": f"%INCLUDE M{i + 1};\n" for i in range(1, depth)}
    return program("%INCLUDE M1;") | chain | {f"m{depth}.inc": "I = 1;\n"}


def doubling_structures(levels: int) -> Files:
    return program(f"DCL 1 S{levels + 1} BASED, 2 X CHAR(0);\n" + each(levels, "DCL 1 S# BASED, 2 (A, B) LIKE S@;"))


def nested_procedures(depth: int) -> Files:
    inner = f"//P{depth} PROC\n//S EXEC PGM=IEFBR14\n// PEND\n"
    return job(each(depth - 1, "//P# PROC\n//S EXEC P@\n// PEND") + inner + "//S EXEC P1\n")


def multiplying_procedures(levels: int) -> Files:
    outer = each(levels, "//P# PROC\n" + "// EXEC P@\n" * 10 + "// PEND")
    return job(f"{outer}//P{levels + 1} PROC\n// SET A=1\n// PEND\n// EXEC P1\n//S EXEC PGM=IEFBR14\n")


def one_record(attributes: str) -> Files:
    return program(f"DCL F FILE RECORD OUTPUT {attributes}; OPEN FILE(F);")


STEP = "//S EXEC PGM=IEFBR14\n"
NOWHERE = "--dd F=data"

GROUPS = {
    "source": [
        Case(lambda n: program(("/*" + "." * 1019 + "*/\n") * n), 16000, 16384, "at most 16 MiB"),
        Case(lambda n: program("\n" * n), 1999000, 2000000, "2000000 lines"),
        Case(lambda n: program((";" * 100 + "\n") * n), 1000, 40000, "4 million"),
        Case(lambda n: program("BEGIN;\n" * n + "I = 1;\n" + "END;\n" * n), 990, 100000, "1000 deep"),
        Case(lambda n: program("IF I = 1 THEN J = 1; ELSE\n" * n + "J = 2;"), 990, 100000, "1000 deep"),
        Case(lambda n: program("I = " + "(\n" * n + "J" + ")\n" * n + ";"), 990, 100000, "1000 deep"),
        Case(lambda n: program("I = J" + "+ J\n" * n + ";"), 1990, 100000, "2000"),
        Case(lambda n: program(f"PUT LIST(({n})'A');"), 32767, 32768, "32767"),
        Case(lambda n: program("DCL 1 S" + each(n - 1, ", @ M#") + ";"), 255, 256, "255"),
        Case(lambda n: program(each(n, "DCL V# FIXED VALUE(V@);") + f"DCL V{n + 1} FIXED VALUE(1); I = V1;"), 1000,
             40000, "too deeply"),
        Case(lambda n: program("DCL 1 U UNION" + each(n, ", 2 M# CHAR(I)") + "; J = STORAGE(U);"), 1000, 40000,
             "too deeply"),
        Case(doubling_structures, 10, 60, "MiB of memory"),
    ],
    "preprocessor": [
        Case(includes, 99, 101, "100"),
        Case(lambda n: program("%INCLUDE M;\n" * n) | {"m.inc": "\n"}, 10000, 10001, "10000"),
        Case(lambda n: program("%INCLUDE M;\n" * n) | {"m.inc": ("/*" + "." * 1019 + "*/\n") * 1024}, 15, 17, "16 MiB"),
        Case(lambda n: program("%DCL S CHAR; %S = '''' || REPEAT('A', 29999) || '''';\n%ACT S NORESCAN;\n"
                               + "IF I = 1 THEN PUT LIST(S);\n" * n), 100, 700, "20 million"),
        Case(lambda n: program(f"%DCL (M, N) FIXED; %DO M = 1 TO {n}; %DO N = 1 TO 1000; %END; %END;"), 100, 99998,
             "10 million steps"),
        Case(lambda n: program(f"%DCL S CHAR, N FIXED; %S = 'A'; %DO N = 1 TO {n}; %S = S || S; %END;"), 20, 21,
             "1048576"),
        Case(lambda n: program(f"%M{n + 1} = ';';\n" + each(n, "%DCL M# CHAR; %M# = 'M@ M@';") + f"%ACT M{n + 1}; M1"),
             10, 60, "preprocessor"),
    ],
    "data": [
        Case(lambda n: program(f"DCL A({', '.join('1' * n)}); A = 0;"), 15, 16, "15"),
        Case(lambda n: program(f"DCL C CHAR({n}); C = '';"), 32767, 32768, "32767"),
        Case(lambda n: program(f"I = {n}; BEGIN; DCL C CHAR(I); PUT LIST(LENGTH(C)); END;"), 32767, 32768, "32,767",
             ERROR),
        Case(lambda n: program(f"DCL A({n}, 1000) CHAR(1000); A(I + 1, 1) = ''; PUT LIST(A(1, 1));"), 2000, 2200,
             "too large", options="--region 2000M"),
        Case(lambda n: program(f"DCL A({n}, 1000) BIT(1000); A(I + 1, 1) = ''B; PUT LIST(A(1, 1));"), 2000, 2200,
             "too large"),
        Case(lambda n: program(f"I = {n}; BEGIN; DCL A(I, I) CHAR(1); A(I, I) = ''; PUT LIST(A(I, I)); END;"), 30000,
             65537, "storage", ERROR),
        Case(lambda n: program(f"CALL Q({n}); Q: PROC(N) RECURSIVE; DCL N FIXED BIN(31);\n"
                               "IF N > 0 THEN CALL Q(N - 1); J = J + 1; END;"),
             100000, 100000000, "the stack has run out", ERROR, "--region 64M"),
        Case(lambda n: program(f"ON COND(C) BEGIN; I = I + 1; IF I < {n} THEN SIGNAL COND(C); END; SIGNAL COND(C);"),
             900, 100000, "entered within each other", ERROR),
        Case(lambda n: one_record(f"ENV(F RECSIZE({n}))"), 32760, 32768, "32767", ERROR, NOWHERE),
        Case(lambda n: one_record(f"ENV(VS RECSIZE({n}))"), 16777215, 16777216, "16777215", ERROR, NOWHERE),
        Case(lambda n: one_record(f"KEYED ENV(INDEXED F RECSIZE(400) KEYLENGTH({n}))"), 255, 256, "255", ERROR,
             NOWHERE),
        Case(lambda n: program(f"OPEN FILE(SYSPRINT) LINESIZE({n});"), 32762, 32763, "32762", ERROR),
        Case(lambda n: program("PUT EDIT(I) (" + "2 (" * n + "F(1)" + ")" * n + ");"), 60, 65, "64", ERROR),
        Case(lambda n: program(f"DCL E({n}) EVENT; COMPLETION(E) = '1'B; WAIT(E);"), 65535, 65536, "65535", ERROR),
    ],
    "jobs": [
        Case(lambda n: job(STEP * n), 255, 256, "at most 255 steps"),
        Case(lambda n: job(STEP + each(n, "//D# DD DUMMY")), 3273, 3274, "at most 3273 DD statements"),
        Case(nested_procedures, 15, 16, "more than 15 deep"),
        Case(multiplying_procedures, 4, 14, "100000"),
        Case(lambda n: job(STEP + "//IN DD *\n" + ("A" * 1023 + "\n") * n), 10000, 16384, "at most 16 MiB"),
    ],
}


def run(case: Case, size: int, is_sanitized: bool) -> tuple[int, str]:
    """AddressSanitizer reserves terabytes, and so cannot run under the cap on memory."""
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP_SECONDS, CPU_CAP_SECONDS))
        if not is_sanitized:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))

    files = case.files(size)
    main = next(iter(files))
    options = ["--margins", "1,2000", "--no-warnings", *case.options.split()] if main.endswith(".pli") else []
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in files.items():
            Path(scratch, name).write_text(text)
        done = subprocess.run(["pli360", "run", main, *options], cwd=scratch, preexec_fn=cap, stdin=subprocess.DEVNULL,
                              stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False)
    return done.returncode, done.stderr


def faults_of(case: Case, is_sanitized: bool) -> list[str]:
    faults = []
    status, errors = run(case, case.within, is_sanitized)
    if status != 0:
        faults.append(f"{case.words}: status {status} at {case.within}: {errors[:300]}")
    status, errors = run(case, case.beyond, is_sanitized)
    if status != case.status or case.words not in errors:
        faults.append(f"{case.words}: status {status} at {case.beyond}: {errors[-300:]}")
    return faults


def main() -> int:
    is_sanitized = b"__asan_init" in Path(shutil.which("pli360") or "").read_bytes()
    faults = [fault for case in GROUPS[sys.argv[1]] for fault in faults_of(case, is_sanitized)]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
