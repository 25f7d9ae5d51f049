"""An import from start to end. It changes nothing: it gives a preview, whose network the caller may take."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from greenlogistics_app.files.cell_text import pieces, read_texts
from greenlogistics_app.files.importing.assembly import NETWORK, Assembly
from greenlogistics_app.files.importing.drafts import Draft, draft_of
from greenlogistics_app.files.importing.findings import Answers, Findings, ImportFailedError, Problem, QuestionError
from greenlogistics_app.files.importing.headers import SETTINGS_SPEC
from greenlogistics_app.files.importing.layout import Layout, candidates, choose_layouts, kind_of
from greenlogistics_app.files.importing.limits import FileError
from greenlogistics_app.files.importing.matrix import Known, find_matrix, known_labels, matrix_draft, may_be_matrix
from greenlogistics_app.files.importing.rows import check_widths, data_only
from greenlogistics_app.files.importing.settings import settings_draft
from greenlogistics_app.files.importing.sheet import Progress, Sheet
from greenlogistics_app.files.importing.sources import Sources
from greenlogistics_app.network.columns import Schema
from greenlogistics_app.network.network import SCHEMAS, Network
from solver.methods import DEPOTS


@dataclass(frozen=True, eq=False)
class Preview:
    """`network` is as far as it could be read. It may be taken only if the preview is `ready`."""

    network: Network
    findings: Findings
    sheets: Sequence[Sheet] = ()
    drafts: Sequence[Draft] = ()
    replaces_network: bool = True

    @property
    def ready(self) -> bool:
        return not self.findings.errors and not self.findings.unanswered

    def draft_of(self, sheet: Sheet) -> Draft | None:
        return next((draft for draft in self.drafts if draft.sheet is sheet), None)

    def require_ready(self) -> None:
        if not self.ready:
            raise ImportFailedError(self.findings.errors, self.findings.unanswered)


class Importer:
    """Files are read once, however often the answers change."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._sources = Sources(paths)

    def preview(
        self, answers: Answers | None = None, base: Network | None = None, progress: Progress = lambda _: None
    ) -> Preview:
        """With a `base`, the files may hold just some of its tables."""
        findings = Findings(answers)
        try:
            return self._preview(findings, base, progress)
        except QuestionError as error:
            findings.questions[error.question.key] = error.question
        except FileError as error:
            findings.problems.append(Problem(str(error)))
        return Preview(Network(), findings)

    def _preview(self, findings: Findings, base: Network | None, progress: Progress) -> Preview:
        if network := self._sources.benchmark(findings):
            return Preview(network, findings)
        sheets = self._sources.sheets(findings, progress)
        all_read = not findings.errors
        schema = SCHEMAS[kind_of(sheets, base.kind if base else None, findings)]
        layouts, known = _layouts(sheets, schema, base, findings)
        all_known = all_read and not any(question.key.endswith(":table") for question in findings.unanswered)
        progress("Matching columns")
        drafts = _drafts(layouts, schema, known, base, findings)
        if not drafts and all_known:
            findings.problems.append(Problem("There is no table to import. Name a file or a sheet after its table."))
        parts = [settings_draft(d, schema, findings) if d.layout.spec is SETTINGS_SPEC else d for d in drafts]
        assembly = Assembly(parts, schema, base, findings, progress)
        network = assembly.network(all_sheets_known=all_known and bool(drafts))
        order = {sheet.name: position for position, sheet in enumerate(sheets)}
        findings.problems.sort(key=lambda p: (p.warning, order.get(p.source, -1), p.row is None, p.row or 0))
        return Preview(network, findings, sheets, drafts, assembly.way == NETWORK)


def _layouts(
    sheets: list[Sheet], schema: Schema, base: Network | None, findings: Findings
) -> tuple[list[Layout], Callable[[], Known]]:
    guesses = {sheet: candidates(sheet, schema) for sheet in sheets}
    first_guesses = dict(guesses)
    known = cache(lambda: known_labels(first_guesses, base))
    for sheet, layouts in first_guesses.items():
        if schema.kind == DEPOTS and may_be_matrix(layouts) and (found := find_matrix(sheet, layouts, schema, known())):
            guesses[sheet] = [found]
    return choose_layouts(guesses, schema, findings), known


def _drafts(
    layouts: list[Layout], schema: Schema, known: Callable[[], Known], base: Network | None, findings: Findings
) -> list[Draft]:
    drafts = []
    for layout in layouts:
        check_widths(layout, findings)
        drafts.append(matrix_draft(layout, schema, known(), findings) if layout.matrix else draft_of(layout, findings))

    def id_test(draft: Draft) -> Callable[[str], bool]:
        used = cache(lambda: _ids_outside(draft, drafts, base))
        return lambda text: text in used()

    return [draft if draft.layout.matrix else data_only(draft, id_test(draft), findings) for draft in drafts]


def _ids_outside(draft: Draft, drafts: Sequence[Draft], base: Network | None) -> set[str]:
    """The ids that other tables give or use. The last row of each is passed over, as it may be a total too."""
    columns = [table["id"] for table in (base.tables.values() if base else ()) if "id" in table]
    for other in (other for other in drafts if other is not draft):
        fields = [f for f in other.fields if f.match and (f.match.column.refers_to or f.name == "id")]
        keys = [field for field in fields if field.name in other.layout.spec.key]
        is_data = len(keys) > 1 and all(len(key.cells) and key.cells[-1] != "" for key in keys)
        columns += [field.cells if is_data or field not in keys else field.cells[:-1] for field in fields]
    return {text for cells in columns for _, part in pieces(read_texts(cells)[0]) for text in set(part)} - {""}
