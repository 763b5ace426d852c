"""Random declarations and statements."""
from collections.abc import Callable

from .expressions import ExpressionWriter
from .writer import NUMERIC, TYPES, Scope, Variable


class StatementWriter(ExpressionWriter):
    def new_variable(self, stem: str, kind: str) -> Variable:
        return Variable(self.new_name(stem), kind, self.random.choice(TYPES[kind]))

    def declarations(self, count: int, stem: str = "V") -> list[Variable]:
        kinds = (self.kinds if stem == "G" else []) + [self.random.choice(self.kinds) for _ in range(count)]
        variables = [self.new_variable(stem, kind) for kind in kinds]
        members = []
        for variable in variables:
            if self.chance(25):
                variable.bounds = self.random.choice([[(1, 8)], [(-3, 4)], [(0, 5), (1, 6)], [(1, 1500)]])
            size = 1
            for low, high in variable.bounds:
                size *= high - low + 1
            shape = "(" + ", ".join(f"{low}:{high}" for low, high in variable.bounds) + ")" if variable.bounds else ""
            value = self.constant(variable.kind).strip("()")
            element = f"({value})" if variable.kind in NUMERIC else f"(1){value}"
            initial = f"({size}) {element}" if shape else value
            item = f"{variable.name}{shape} {variable.attributes} INITIAL({initial})"
            if self.chance(25):
                members.append(f"2 {item}")
            else:
                self.say(f"DECLARE {item}{' STATIC' if self.chance(15) else ''};")
        if members:
            self.say(f"DECLARE 1 {self.new_name('RECORD')}, {', '.join(members)};")
        return variables

    def assignment(self, scope: Scope, _depth: int) -> None:
        kind = self.random.choice(self.kinds)
        variable = self.some_variable(scope, kind)
        target = self.reference(scope, variable)
        if kind not in NUMERIC and self.chance(30):
            target = self.piece(scope) if kind == "text" else self.flags(scope)
        if variable.bounds and self.chance(15):
            target = variable.name
        value = self.expression(scope, kind, self.random.randint(0, 2))
        if self.chance(30):
            value = f"{target} {'+' if kind in NUMERIC else '||'} {value}"
        elif kind in NUMERIC and self.chance(50):
            value = f"MOD({value}, {self.random.choice(['10', '97', '1000', '1024'])})"
        prefix = self.random.choice(["(SIZE): ", "(SUBRG, STRG): ", "(NOFOFL): ", "(STRZ): "]) if self.chance(6) else ""
        self.say(f"{prefix}{target} = {value};")
        if self.chance(self.talkativeness):
            self.say(f"PUT LIST({self.reference(scope, variable)});")

    def output(self, scope: Scope, _depth: int) -> None:
        kind = self.random.choice(self.kinds)
        self.say(f"PUT LIST({self.expression(scope, kind, 0)});")

    def call(self, scope: Scope, depth: int) -> None:
        subroutines = [each for each in scope.procedures if not each.result]
        if not subroutines:
            return self.assignment(scope, depth)
        subroutine = self.random.choice(subroutines)
        attaches = self.has_tasks and self.trouble == "resume" and scope.exits == [] and self.chance(50)
        self.say(f"CALL {subroutine.name}{self.arguments(scope, subroutine)}{' EVENT(DONE); WAIT(DONE)' * attaches};")

    def choice(self, scope: Scope, depth: int) -> None:
        self.say(f"IF {self.condition(scope, 1)} THEN DO;")
        self.statements(scope, depth - 1, 2)
        if self.chance(50):
            self.say("END; ELSE DO;")
            self.statements(scope, depth - 1, 2)
        self.say("END;")

    def selection(self, scope: Scope, depth: int) -> None:
        """With twelve values or more, it is made with a table. A value may come twice."""
        low = self.random.choice([-3, 0, 0, 190])
        self.say(f"SELECT ({self.subscript(scope, low - 1, low + 14)});")
        for _ in range(self.random.randint(1, 7)):
            values = self.random.choices(range(low, low + 14), k=self.random.randint(1, 6))
            self.say(f"WHEN ({', '.join(map(str, values))}) DO;")
            self.statements(scope, depth - 2, 1)
            self.say("END;")
        self.say("OTHERWISE; END;")

    def counted_loop(self, scope: Scope, depth: int) -> None:
        name, low = self.new_name("I"), self.random.randint(-2, 3)
        high = low + self.random.randint(0, 5)
        attributes = self.random.choice(["FIXED BINARY(31)", "FIXED BINARY(15)", "FIXED DECIMAL(3)"])
        limit = self.subscript(scope, low, high) if self.chance(50) else str(high)
        step = self.random.choice(["", "", " BY 2", f" BY {self.subscript(scope, 1, 3)}"])
        span = f"{low} TO {limit}{step}" if self.chance(75) else f"{limit} TO {low} BY -1"
        test = f" {self.random.choice(['WHILE', 'UNTIL'])} {self.condition(scope, 0)}" if self.chance(15) else ""
        label = self.new_name("LOOP")
        self.say(f"DECLARE {name} {attributes}; {label}: DO {name} = {span}{test};")
        inner = Scope(scope.variables, scope.procedures, scope.counters + [(name, low, high)],
                      scope.exits + [f"LEAVE {label};"])
        self.statements(inner, depth - 1, 3)
        self.say("END;")

    def sums(self, scope: Scope, _depth: int) -> None:
        """A loop around one that only adds up."""
        outer, inner, total = self.new_name("I"), self.new_name("I"), self.new_name("SUM")
        kind = self.random.choice(self.numeric)
        self.say(f"DECLARE ({outer}, {inner}) FIXED BINARY(31), {total} {self.random.choice(TYPES[kind])};")
        limits = [self.subscript(scope, -1, 5), self.subscript(scope, 0, 4)]
        around = Scope(scope.variables, [], [(outer, 0, 5)], [])
        within = Scope(scope.variables, [], [(outer, 0, 5), (inner, 1, 4)], [])
        target = self.place(around, kind)
        self.say(f"DO {outer} = 0 TO {limits[0]} BY {self.random.randint(1, 2)}; {total} = {self.place(around, kind)}; "
                 f"DO {inner} = 1 TO {limits[1]}; {total} = {total} + {self.place(within, kind)} * {inner}; END; "
                 f"{target} = {total}{f' - {target}' * self.chance(50)}; END;")

    def conditional_loop(self, scope: Scope, depth: int) -> None:
        name = self.new_name("N")
        self.say(f"DECLARE {name} FIXED BINARY(15); {name} = 0; "
                 f"DO WHILE ({self.condition(scope, 0)} & {name} < 4); {name} = {name} + 1;")
        self.statements(scope, depth - 1, 3)
        self.say("END;")

    def tangle(self, scope: Scope, depth: int) -> None:
        """A cycle with two ways in."""
        name, top, middle = self.new_name("N"), self.new_name("TOP"), self.new_name("MIDDLE")
        self.say(f"DECLARE {name} FIXED BINARY(31); {name} = 0; IF {self.condition(scope, 0)} THEN GO TO {middle};")
        self.say(f"{top}: ;")
        self.statements(scope, depth - 1, 2)
        self.say(f"{middle}: ;")
        self.statements(scope, depth - 1, 2)
        self.say(f"{name} = {name} + 1; IF {name} < 3 THEN GO TO {top};")

    def leave(self, scope: Scope, _depth: int) -> None:
        self.say(f"IF {self.condition(scope, 0)} THEN {self.random.choice(scope.exits or [';'])}")

    def on_unit(self, scope: Scope, condition: str) -> None:
        name = self.reference(Scope([], [], [], []), self.some_variable(scope, self.random.choice(self.kinds)))
        change = f"{name} = {self.random.choice(['1', '0'])};" if self.chance(40) else ""
        self.say(f"ON {condition} BEGIN; PUT LIST('{condition[0]}', {name}); {change} END;")

    def begin_block(self, scope: Scope, depth: int) -> None:
        name = self.new_name("ADJUSTABLE")
        self.say(f"BEGIN; DECLARE {name}({self.subscript(scope, 6, 9)}) FIXED BINARY(31); {name} = 1;")
        variables = scope.variables + [Variable(name, "binary", "FIXED BINARY(31)", [(1, 6)])] + self.declarations(2)
        exits = [each for each in scope.exits if each.startswith("GO TO")]
        if self.chance(40):
            self.on_unit(Scope(variables, [], [], []), self.random.choice(["CONDITION(TAP)", "FIXEDOVERFLOW"]))
        self.statements(Scope(variables, scope.procedures, scope.counters, exits), depth - 1, 3)
        self.say("END;")

    def aim_pointer(self, scope: Scope, _depth: int) -> None:
        targets = [each for each in scope.variables if each.name.startswith("G") and each.is_word]
        if targets:
            self.say(f"POINTER1 = ADDR({self.reference(scope, self.random.choice(targets))});")

    def small_choice(self, scope: Scope, _depth: int) -> None:
        """The kind that is made without a branch."""
        target = self.place(scope, self.random.choice(self.numeric))
        changes = [f"{target} = {self.random.choice([self.word(scope), f'{target} + {self.word(scope)}', '1'])};",
                   f"{target} = {self.random.choice([f'{target} - 7', f'{target} + 1', '0'])};"]
        self.random.shuffle(changes)
        self.say(f"IF {self.condition(scope, 0)} THEN {changes[0]}{f' ELSE {changes[1]}' * self.chance(40)}")

    def twiddle(self, scope: Scope, _depth: int) -> None:
        """A choice between shifts and masks, of a bit string that is also read by the byte."""
        def value() -> str:
            return self.random.choice(["'0'B || SUBSTR(MASK, 1, 31)", "BOOL(MASK, 'EDB88320'B4, '0110'B)", "MASK",
                                       "SUBSTR(MASK, 4) | '1'B", "(17)'0'B || SUBSTR(MASK, 9, 15)"])
        self.say(f"BEGIN; DECLARE MASK BIT(32) ALIGNED, TURN FIXED BINARY(31); MASK = UNSPEC({self.word(scope)});"
                 f" DO TURN = 1 TO 5; IF SUBSTR(MASK, {self.random.randint(1, 32)}, 1) THEN MASK = {value()};"
                 f" ELSE MASK = {value()}; END; UNSPEC(SPARE) = MASK; END;")

    def use_storage(self, scope: Scope, _depth: int) -> None:
        """Structures, overlays, a BASED list and a CONTROLLED stack, all of which `program` declares."""
        row, other = self.subscript(scope, 1, 3), self.subscript(scope, 1, 3)
        self.say(self.random.choice([
            f"ROWS({row}) = ROWS({other});", f"ROWS({row}) = ROWS({other}), BY NAME;", "ROWS.AMOUNT = ROWS.AMOUNT * 2;",
            f"ROWS({row}).KEY = {self.word(scope)}; ROWS({other}).TAG = {self.piece(scope)};",
            f"ROWS({row}).AMOUNT = {self.expression(scope, self.random.choice(self.numeric), 1)};",
            f"{self.word(scope)} = ROWS({row}).KEY + HALVES({self.subscript(scope, 1, 2)});",
            f"HALVES({self.subscript(scope, 1, 2)}) = {self.word(scope)};", f"BYTES = {self.piece(scope)};",
            f"TAIL = {self.piece(scope)};", f"PUT LIST(ROWS({row}), TAIL, UNSPEC(BYTES));",
            f"ALLOCATE NODE; NODE.LINK = LIST; NODE.VALUE = {self.word(scope)}; LIST = CURSOR;",
            "DO CURSOR = LIST REPEAT NODE.LINK WHILE (CURSOR ^= NULL()); TARGET = NODE.VALUE; END;",
            "IF LIST ^= NULL() THEN DO; CURSOR = LIST; LIST = NODE.LINK; PUT LIST(NODE.VALUE); FREE NODE; END;",
            f"ALLOCATE PILE; PILE = {self.word(scope)};",
            f"IF ALLOCATION(PILE) > 0 THEN DO; {self.word(scope)} = PILE; FREE PILE; END;"]))

    def raise_condition(self, scope: Scope, _depth: int) -> None:
        self.say(self.random.choice([
            "SIGNAL CONDITION(TAP);", f"{self.word(scope)} = '1' || {self.piece(scope, '2')};",
            f"(STRG): PUT LIST(SUBSTR(LINE, {self.subscript(scope, 35, 42)}, 3));",
            f"(SUBRG): TABLE({self.subscript(scope, 0, 6)}, 1) = 2;"]))

    def statements(self, scope: Scope, depth: int, most: int) -> None:
        simple: list[Callable[[Scope, int], None]] = [self.leave, self.aim_pointer, self.twiddle]
        simple += [self.assignment] * 14 + [self.output, self.call] * 2
        simple += [self.small_choice, self.use_storage] * 2 + [self.raise_condition] * (self.trouble == "resume")
        compound: list[Callable[[Scope, int], None]] = [self.choice, self.counted_loop] * 5
        compound += [self.sums, self.selection, self.conditional_loop, self.tangle, self.begin_block]
        for _ in range(self.random.randint(1, most)):
            self.random.choice(simple + compound if depth > 0 else simple)(scope, depth)
