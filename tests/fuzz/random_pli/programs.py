"""Random procedures, and the program around them."""
from .statements import StatementWriter
from .writer import NUMERIC, TABLE_BOUNDS, Procedure, Scope, Variable

FIXTURES = [
    "FUEL FIXED BINARY(31) INITIAL(60), ROUNDS FIXED BINARY(31) INITIAL(0), DONE EVENT",
    "LINE CHARACTER(40) INITIAL('A LINE OF THE TEXT, WITH SOME VOWELS'), TAIL CHARACTER(9) DEFINED LINE POSITION(15)",
    "FLAGS BIT(72) INITIAL('C3A5F00F1234567E9B'B4)",
    "SPARE FIXED BINARY(31) INITIAL(4), POINTER1 POINTER INITIAL(ADDR(SPARE))",
    "(TARGET FIXED BINARY(31), HALVES(2) FIXED BINARY(15), BYTES CHARACTER(4)) BASED(POINTER1)",
    "TABLE(0:5, -1:4) FIXED BINARY(31) INITIAL((12) (1, 2, 3))",
    "1 ROWS(3), 2 KEY FIXED BINARY(31) INITIAL(1, 2, 3), 2 TAG CHARACTER(3) INITIAL('A', 'B', 'C'),"
    " 2 AMOUNT FIXED DECIMAL(11, 2) INITIAL(1.5, -20, 300)",
    "1 NODE BASED(CURSOR), 2 LINK POINTER, 2 VALUE FIXED BINARY(31), (CURSOR, LIST INITIAL(NULL())) POINTER",
    "PILE FIXED BINARY(31) CONTROLLED",
]
RESUMED = ["FIXEDOVERFLOW", "ZERODIVIDE", "OVERFLOW", "UNDERFLOW", "SIZE", "STRINGSIZE", "STRINGRANGE",
           "CONDITION(TAP)"]


class ProgramWriter(StatementWriter):
    def show(self, variables: list[Variable]) -> None:
        for variable in variables:
            if variable.bounds != [(1, 1500)] and self.chance(80):
                plain = variable.bounds or variable.kind not in NUMERIC or self.chance(50)
                self.say(f"PUT LIST({variable.name}{'' if plain else ' + 0'});")

    def result(self, scope: Scope, function: Procedure) -> str:
        value = self.expression(scope, function.result, 1)
        if function not in scope.procedures or function.result not in NUMERIC:
            return value
        calls = [f"{function.name}{self.arguments(scope, function)}" for _ in range(self.random.randint(1, 2))]
        return " + ".join([value, *calls])

    def procedure(self, scope: Scope, nesting: int) -> Procedure:
        parameters = [self.new_variable("P", self.random.choice(self.kinds)) for _ in range(self.random.randint(1, 3))]
        if self.chance(25):
            parameters.append(Variable(self.new_name("P"), "binary", "FIXED BINARY(31)", TABLE_BOUNDS))
        result = self.new_variable("R", self.random.choice(self.kinds)) if self.chance(50) else None
        procedure = Procedure(self.new_name("PROC"), parameters, result.kind if result else "")
        recursive = self.chance(35)
        self.say(f"{procedure.name}: PROCEDURE({', '.join(each.name for each in parameters)}) RECURSIVE"
                 f"{f' RETURNS({result.attributes})' if result else ''};")
        for parameter in parameters:
            attributes = "CHARACTER(*)" if parameter.attributes == "CHARACTER(9)" else parameter.attributes
            self.say(f"DECLARE {parameter.name}{'(*, *)' if parameter.bounds else ''} {attributes};")
        leaving = f"RETURN({self.constant(result.kind)});" if result else "RETURN;"
        own = self.declarations(self.random.randint(0, 3))
        escapes = scope.exits[:1] if self.chance(20) and not self.has_tasks else []
        inner = Scope(scope.variables + parameters + own, scope.procedures + [procedure] * recursive, [],
                      escapes + [leaving])
        if nesting and self.chance(30):
            inner.procedures.append(self.procedure(Scope(inner.variables, scope.procedures, [], []), nesting - 1))
        if recursive or inner.procedures:
            self.say(f"IF FUEL <= 0 THEN {leaving} FUEL = FUEL - 1;")
        if not result or self.chance(60):  # else it only computes, and its arguments may be passed by value
            self.statements(inner, self.random.randint(0, 2), 4)
        self.show([each for each in own + parameters if not each.bounds and self.chance(self.talkativeness)])
        self.say(f"RETURN({self.result(inner, procedure)}); END;" if result else "END;")
        return procedure

    def on_units(self, scope: Scope) -> None:
        if self.trouble == "resume":
            for condition in RESUMED if self.chance(85) else RESUMED[4:] + ["ANYCONDITION"]:
                self.on_unit(scope, condition)
            self.say("ON CONVERSION ONSOURCE() = '7';")
        if self.trouble != "end" and not self.has_tasks:
            self.say("ON ERROR BEGIN; PUT LIST(ONCODE()); GO TO RESTART; END;")

    def program(self) -> str:
        reorders = self.trouble == "end" and self.chance(70)  # only an on-unit could tell
        self.say(f"FUZZ: PROCEDURE OPTIONS(MAIN){' REORDER' * reorders};")
        for declaration in FIXTURES:
            self.say(f"DECLARE {declaration};")
        variables = [Variable("TARGET", "binary", "FIXED BINARY(31)"),
                     Variable("TABLE", "binary", "FIXED BINARY(31)", TABLE_BOUNDS)]
        variables += self.declarations(self.random.randint(2, 9), "G")
        scope = Scope(variables, [], [], ["GO TO RESTART;"])
        for _ in range(self.random.randint(0, 4)):
            scope.procedures.append(self.procedure(scope, 1))
        self.on_units(scope)
        self.say("RESTART: ROUNDS = ROUNDS + 1; IF ROUNDS > 5 THEN GO TO FINISH;")
        own = self.declarations(self.random.randint(0, 6))
        for variable in own:  # so that it is not live where a GO TO lands
            self.say(f"{variable.name} = {self.constant(variable.kind)};")
        for _ in range(4):
            self.statements(Scope(variables + own, scope.procedures, [], []), 3, 5)
            self.show([each for each in own + variables if not each.bounds and self.chance(30)])
        self.show(own)
        self.say("GO TO RESTART; FINISH: ;")
        self.show(variables)
        self.say("PUT LIST(LINE, FLAGS, ROWS);")
        self.say("END FUZZ;")
        return "\n".join(self.lines) + "\n"


def random_program(seed: int) -> str:
    return ProgramWriter(seed).program()
