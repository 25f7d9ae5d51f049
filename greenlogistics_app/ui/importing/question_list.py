"""The questions of an import: those that wait for an answer, and those where one was assumed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QScrollArea, QWidget

from greenlogistics_app.files.importing.findings import Question
from greenlogistics_app.ui.importing.choice_box import ChoiceBox
from greenlogistics_app.ui.widgets import IconLabel, Label


class QuestionList(QScrollArea):
    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.editors: dict[str, ChoiceBox | QLineEdit] = {}

    def show_questions(self, questions: Sequence[Question]) -> None:
        page, self.editors = QWidget(), {}
        grid = QGridLayout(page)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(len(questions), 1)
        for row, question in enumerate(sorted(questions, key=lambda question: question.answer is not None)):
            waiting = question.answer is None
            editor = self.editors[question.key] = self._editor(question)
            editor.setFixedWidth(300)
            grid.addWidget(
                IconLabel("help", colour="warning") if waiting else IconLabel("check", colour="good"), row, 0
            )
            grid.addWidget(Label(question.text, wrap=True), row, 1)
            grid.addWidget(editor, row, 2)
        if not questions:
            grid.addWidget(Label("The files leave nothing open.", tone="muted"), 0, 1)
        self.setWidget(page)

    def _editor(self, question: Question) -> ChoiceBox | QLineEdit:
        if question.options:
            box = ChoiceBox(question.text, question.options, question.answer)
            box.chosen.connect(partial(self._answer, question.key))
            return box
        line = QLineEdit(question.answer or "", placeholderText="Type a number and press Enter")
        line.setAccessibleName(question.text)
        line.editingFinished.connect(partial(self._typed, question))
        return line

    def _typed(self, question: Question) -> None:
        line = self.editors.get(question.key)
        if isinstance(line, QLineEdit) and line.isModified():
            line.setModified(False)
            self._answer(question.key, line.text().strip())

    def _answer(self, key: str, answer: str) -> None:
        self.answered.emit({key: answer})
