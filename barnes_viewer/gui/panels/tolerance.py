"""The row of the Convergence panel in which a tolerance is typed."""

from PyQt6.QtWidgets import QGridLayout, QWidget

from ...model.errors import InputError, positive
from ...model.typed_values import parse_difference
from ..signals import Signal
from ..widgets import TypedBox, button, plain_label, tooltip

_NAME = "The tolerance"


class ToleranceRow(QWidget):
    """A box for the largest RMSE to accept, a button, and the answer below them."""

    #: Sends the tolerance, in the values' unit.
    asked = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.box = TypedBox("Tolerance")
        self.box.setPlaceholderText("RMSE")
        self.box.setToolTip(tooltip("The largest RMSE to accept inside the box on the map."))
        self.box.returnPressed.connect(self._ask)
        self.unit = plain_label()
        tip = "Set the least n whose predicted RMSE inside the box is within the tolerance."
        self.choose = button("Choose n for this tolerance", tip, self._ask)
        self.answer = plain_label(wrap=True)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.box, 0, 0)
        layout.addWidget(self.unit, 0, 1)
        layout.addWidget(self.choose, 0, 2)
        layout.addWidget(self.answer, 1, 0, 1, 3)
        self.say("")

    def say(self, text: str) -> None:
        self.answer.setText(text)
        self.answer.setVisible(bool(text))

    def _ask(self) -> None:
        self.box.finish()  # so that Undo goes to the window, and not to the typing
        text = self.box.text().strip()
        if not text:
            self.say("Type the largest RMSE to accept, such as 0.01.")
            return
        try:
            tolerance = positive(_NAME, parse_difference(text, _NAME, self.unit.text()))
        except InputError as error:
            self.say(str(error))
            return
        self.asked.emit(tolerance)
