"""What a file leaves open, and the user's answers. The preview dialog and `--answer` fill the same mapping."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from solver.errors import InputError

Answers = Mapping[str, str]


@dataclass(frozen=True)
class Question:
    """`options` maps each answer to its label; with none, the answer is a number. `answer` is the one in force."""

    key: str
    text: str
    options: Mapping[str, str]
    answer: str | None = None

    @property
    def hint(self) -> str:
        """How to answer on the command line."""
        if self.key in ("format", "capacity"):
            return f"Add --{self.key} {'|'.join(self.options) or 'NUMBER'}."
        return "Add one of:" + "".join(
            f'\n    --answer "{self.key}={value}"  ({label})' for value, label in self.options.items()
        )


class QuestionError(InputError):
    """Reading cannot go on until the question is answered."""

    def __init__(self, question: Question) -> None:
        super().__init__(f"{question.text} {question.hint}")
        self.question = question
