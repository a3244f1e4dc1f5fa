"""The words of a stop, which the window and the web page share."""

from hivefront_gui.model.lesson import Stop
from hivefront_gui.teach.slides.slide import Question, Slide

RIGHT_ANSWER = "✓ Right."
WRONG_ANSWER = "✗ Not quite."
NOT_COUNTED = "Only your first answer counts."


def opening_text(stop: Stop, slide: Slide) -> str:
    """The lesson's own words take the place of the slide's."""
    return (stop.ask if stop.question else stop.text) or slide.text()


def reply_text(stop: Stop, question: Question, reason: str) -> str:
    """A question's `text` follows the reason."""
    return f"{reason} {stop.text}".strip() if question.marked else reason
