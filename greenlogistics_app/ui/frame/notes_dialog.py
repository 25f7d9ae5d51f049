"""Where the project's data came from."""

from __future__ import annotations

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.forms import FormDialog


class NotesDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        text = "Sources, licences and assumptions. The notes are saved with the project."
        super().__init__(parent, "Data notes", text, width=540)
        self._document = document
        self.editor = QPlainTextEdit(document.project.notes, tabChangesFocus=True)
        self.editor.setAccessibleName("Data notes")
        self.editor.setFixedHeight(220)
        self.body.addWidget(self.editor)

    def apply(self) -> None:
        if self.editor.document().isModified():
            self._document.edit("Edit data notes", notes=self.editor.toPlainText())
        self.accept()
