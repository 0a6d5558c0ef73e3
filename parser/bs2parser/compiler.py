"""PBASIC text to an EEPROM image. The passes run in Parallax's order, so errors come in it too."""

import re
from collections.abc import Iterable

from bs2parser.compiled import Compiled
from bs2parser.errors import CompileError
from bs2parser.lowering.code import Code
from bs2parser.lowering.declarations import Declarations, DeclaredName, split_declarations
from bs2parser.lowering.expressions import lower_value
from bs2parser.lowering.statements import Statements
from bs2parser.lowering.symbols import Symbols
from bs2parser.syntax.directives import NO_PORT, Dialect, model_named, read_directives
from bs2parser.syntax.lexer import MAX_NAME_LENGTH, tokenize
from bs2parser.syntax.parser import parse_or_raise
from bs2parser.syntax.source import Source, unify_line_ends
from bs2parser.syntax.tree import LINE_END, Fault, Token
from bs2parser.words import VERSIONS, Word, vocabulary
from bs2vm.image.instructions import Access, Run

MAX_SOURCE_CHARACTERS = 1_000_000  # a full slot with generous comments takes about 50,000

_NAME = re.compile(rf"[A-Za-z_][A-Za-z0-9_]{{0,{MAX_NAME_LENGTH - 1}}}")


def compile_source(
    text: str,
    *,
    model: str = "BS2",
    filename: str = "<source>",
    stubs: Iterable[str] = (),
    defines: Iterable[str] = (),
    version: str = "2.0",
    utf8: bool = False,
) -> Compiled:
    """Compile one slot, or raise CompileError.

    `model` and `version` apply where the source has no directive. Each of `stubs` that the
    source lacks becomes a lone RETURN behind the program's END. Each of `defines` is a
    declaration that replaces the source's for that name, or else is added last. In strings a
    character up to U+00FF is that byte, unless `utf8` is set; any other is its UTF-8 bytes.
    """
    source = _source(text, filename, defines)
    compilation = _Compilation(source)
    try:
        compiled = compilation.run(Dialect(model, version, utf8=utf8), stubs)
    except Fault as fault:
        compilation.faults.append(fault)
        compiled = None
    if compiled is None:
        raise compilation.error()
    return compiled


def compile_expression(text: str, compiled: Compiled | None) -> Run:
    """The postfix items of an expression or condition, which may use a program's names."""
    source = _source(text, "<expression>")
    dialect = Dialect(compiled.model, compiled.version) if compiled else Dialect("BS2", "2.5")
    symbols = Symbols(dialect)
    names = {}
    if compiled:
        for key, variable in compiled.variables.items():
            symbols.words[key] = Word("VARIABLE", Access(variable.bit, variable.size))
            names[key] = variable.name
        for key, constant in compiled.constants.items():
            kind = "PIN_NAME" if constant.kind == "PIN" else "NUMBER"
            symbols.words[key] = Word(kind, constant.value)
            names[key] = constant.name
    faults: list[Fault] = []
    try:
        tokens = tokenize(source.text, dialect, faults) or [Token(LINE_END, "", 0, 0)]
        symbols.classify(tokens)
        node, position = parse_or_raise("condition", tokens, 0)
        run = lower_value(node)
        if position < len(tokens) - 1:
            raise Fault(129, tokens[position], "the expression should end before this")
    except Fault as fault:
        faults.append(fault)
    if faults:
        raise _error(faults, source, dialect, names)
    return run


def _error(
    faults: list[Fault],
    source: Source,
    dialect: Dialect,
    names: dict[str, str],
    labels: Iterable[str] = (),
) -> CompileError:
    from bs2parser.diagnostics.report import Reporter  # not loaded for a sound source

    return Reporter(source, dialect, names, set(labels)).error(faults)


def _select_tokens(tokens: list[Token], symbols: Symbols) -> list[Token]:
    if not any(token.kind[0] == "#" for token in tokens):
        return tokens
    from bs2parser.lowering.conditional import select_tokens  # few sources need it

    return select_tokens(tokens, symbols)


def _source(text: str, filename: str, defines: Iterable[str] = ()) -> Source:
    if len(text) > MAX_SOURCE_CHARACTERS:
        message = f"the source is too long: more than {MAX_SOURCE_CHARACTERS:,} characters"
        raise CompileError(0, message, filename=filename)
    return Source(unify_line_ends(text), filename, defines)


class _Compilation:
    def __init__(self, source: Source) -> None:
        self.faults: list[Fault] = []
        self._source = source
        self._dialect = Dialect()
        self._declarations: list[DeclaredName] = []
        self._code: Code | None = None

    def run(self, defaults: Dialect, stubs: Iterable[str]) -> Compiled | None:
        """None if there are faults. One that leaves nothing to go on with is raised."""
        source, faults = self._source, self.faults
        dialect = self._dialect = self._read_dialect(defaults)
        symbols = Symbols(dialect)
        all_tokens = tokenize(source.text, dialect, faults, end=len(source.original))
        self._declarations, tokens = split_declarations(_select_tokens(all_tokens, symbols), source)
        for span in source.define_spans:
            self._apply_define(*span)
        declarations = Declarations(self._declarations, source, symbols, faults)
        declarations.settle()
        symbols.classify(tokens)
        stubs = self._checked_stubs(stubs, symbols)

        gosubs = [token for token in tokens if token.kind == "GOSUB"]
        code = self._code = Code(source, dialect, symbols, declarations.memory, gosubs, faults)
        Statements(tokens, all_tokens, code, faults).lower()
        code.finish(stubs)
        if faults:
            return None
        return Compiled(
            image=code.image(),
            model=dialect.model,
            version=dialect.version,
            source=source.original,
            filename=source.filename,
            variables=declarations.variables(),
            constants=declarations.constants(),
            labels=code.labels,
            data=declarations.data_blocks(),
            spans=tuple(code.spans),
            code_bits=code.size if code.spans else 0,
            project_files=dialect.project_files,
            filled=frozenset(declarations.memory.filled),
            port=None if dialect.port == NO_PORT else f"COM{dialect.port}",
        )

    def error(self) -> CompileError:
        labels = self._code.labels if self._code else {}
        names = {key: label.name for key, label in labels.items()}
        for declaration in self._declarations:
            if name := declaration.name:
                names[name.key] = self._source.spelling(name)
        return _error(self.faults, self._source, self._dialect, names, labels)

    def _read_dialect(self, defaults: Dialect) -> Dialect:
        dialect = read_directives(self._source.text[: len(self._source.original)], defaults)
        if dialect.version not in VERSIONS:
            raise Fault(187, None, f"the PBASIC version is 2.0 or 2.5, not {dialect.version!r}")
        return dialect._replace(model=model_named(dialect.model))

    def _apply_define(self, start: int, end: int) -> None:
        tokens = tokenize(self._source.text, self._dialect, self.faults, start, end)
        found, rest = split_declarations(tokens, self._source)
        if rest or len(found) != 1 or not (name := found[0].name):
            message = "a define is one declaration, such as 'limit CON 84' or 'sign VAR Bit'"
            raise Fault(0, Token("", "", start, start), message)
        for index, declaration in enumerate(self._declarations):
            if declaration.name and declaration.name.key == name.key:
                found[0].line = declaration.line
                self._declarations[index] = found[0]
                return
        self._declarations += found

    def _checked_stubs(self, stubs: Iterable[str], symbols: Symbols) -> list[str]:
        checked: dict[str, str] = {}
        for name in stubs:
            key = name.upper()
            if not _NAME.fullmatch(name):
                problem = "it is not a name"
            elif key in vocabulary(self._dialect.model, self._dialect.version):
                problem = "it is a reserved word"
            elif key in symbols.words:
                problem = "the source declares it as a variable or a constant"
            else:
                checked.setdefault(key, name)
                continue
            raise Fault(0, None, f"{name!r} cannot be a subroutine: {problem}")
        return list(checked.values())
