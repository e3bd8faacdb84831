"""The time limit of a decoder in a child process."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from barnes_viewer.readers.formats import isolated


def wait_for_child(monkeypatch, polls_needed, seconds_per_sleep):
    """Wait at most a second for a made-up child, by a made-up clock. Return the child."""
    child = Mock()
    child.poll.side_effect = [None] * polls_needed + [0]
    sleeps = []
    clock = SimpleNamespace(sleep=sleeps.append, monotonic=lambda: len(sleeps) * seconds_per_sleep)
    monkeypatch.setattr(isolated, "time", clock)
    monkeypatch.setattr(isolated.subprocess, "Popen", Mock(return_value=child))
    isolated._start_and_wait("unused", timeout=1)
    return child


def test_a_suspension_does_not_count_against_the_decoder(monkeypatch):
    child = wait_for_child(monkeypatch, polls_needed=5, seconds_per_sleep=3600)
    assert child.poll.call_count == 6


def test_a_decoder_that_hangs_is_given_up(monkeypatch):
    with pytest.raises(isolated._DecoderError, match="never finished"):
        wait_for_child(monkeypatch, polls_needed=200, seconds_per_sleep=0.01)
