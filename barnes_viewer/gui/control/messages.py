"""The messages on show. Each stays until the user dismisses it or its cause has gone."""

import traceback

from PyQt6.QtCore import QObject

from ...model.errors import InputError
from ..signals import Owned, Signal


def explain(error: BaseException) -> str:
    """Return what to tell the user about an error. An unexpected one is also printed with its traceback."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory; use a coarser grid or fewer stations."
    traceback.print_exception(error)
    return (
        f"Something went wrong inside Barnes Viewer ({type(error).__name__}: {error}). Your work is unharmed; try Undo."
    )


class Messages(Owned):
    """Holds one message for each topic, such as "export", so that no message hides one about something else."""

    #: Sends all the messages as one text, which is empty if there is none.
    changed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._by_topic: dict[str, str] = {}

    @property
    def text(self) -> str:
        """All the messages, as paragraphs."""
        without_repeats = dict.fromkeys(self._by_topic.values())
        return "\n\n".join(without_repeats)

    def report(self, error: BaseException, topic: str = "other") -> None:
        """Show an error, in place of the topic's last message."""
        self.show(explain(error), topic)

    def show(self, message: str, topic: str) -> None:
        """Show a message, in place of the topic's last one."""
        self._by_topic[topic] = message
        self.changed.emit(self.text)

    def withdraw(self, topic: str) -> None:
        """Remove a topic's message, if it has one."""
        if self._by_topic.pop(topic, None):
            self.changed.emit(self.text)

    def dismiss_all(self) -> None:
        self._by_topic.clear()
        self.changed.emit("")
