"""A question with a button for each answer."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMessageBox, QWidget


def ask(parent: QWidget, text: str, *answers: str) -> str:
    """Ask a question, and return the answer that the user chose.

    The first answer is the default, and the last is what Escape gives. Those between are marked as destructive.
    """
    default, *destructive, escape = answers
    box = QMessageBox(QMessageBox.Icon.Question, "Barnes Viewer", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = {default: box.addButton(default, QMessageBox.ButtonRole.AcceptRole)}
    for answer in destructive:
        buttons[answer] = box.addButton(answer, QMessageBox.ButtonRole.DestructiveRole)
    box.addButton(escape, QMessageBox.ButtonRole.RejectRole)
    box.setDefaultButton(buttons[default])
    box.exec()
    for answer, button in buttons.items():
        if button is box.clickedButton():
            return answer
    return escape
