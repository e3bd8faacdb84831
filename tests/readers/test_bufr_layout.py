"""BUFR messages that are read by a known layout give just what ecCodes gives."""

import eccodes
import numpy as np
import pytest

from barnes_viewer.readers.formats.bufr import decoder, surface
from barnes_viewer.readers.formats.bufr.messages import sections_of, split_messages

NAME = 1019
TEMPERATURE = 12101
#: A name, a position, then any number of temperatures and of dew points, and rain over some hours.
REPLICATED = [NAME, 301021, 101000, 31001, TEMPERATURE, 101000, 31001, 12103, 4024, 13011]


def encode(descriptors, random, replications=(), subsets=1, edition=4, name="Zurich"):
    """A message with random values, of which some are missing."""
    handle = eccodes.codes_bufr_new_from_samples(f"BUFR{edition}")
    eccodes.codes_set(handle, "numberOfSubsets", subsets)
    eccodes.codes_set(handle, "compressedData", 0)
    if replications:
        eccodes.codes_set_array(handle, "inputDelayedDescriptorReplicationFactor", list(replications) * subsets)
    eccodes.codes_set_array(handle, "unexpandedDescriptors", descriptors)
    if name:
        eccodes.codes_set(handle, "#1#longStationName", name)
    ranges = {"latitude": (-90, 90), "airTemperature": (200, 320), "dewpointTemperature": (200, 320)}
    ranges |= {"timePeriod": (-24, 0), "totalPrecipitationOrTotalWaterEquivalent": (0, 50)}
    for element, limits in ranges.items():
        if eccodes.codes_is_defined(handle, element):
            values = random.uniform(*limits, eccodes.codes_get_size(handle, element))
            values[random.random(len(values)) < 0.2] = eccodes.CODES_MISSING_DOUBLE
            eccodes.codes_set_double_array(handle, element, values)
    eccodes.codes_set(handle, "pack", 1)
    encoded = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return encoded


def assemble(descriptors, *words):
    """A message whose data is these numbers of 16 bits, for templates that ecCodes cannot encode."""
    sample = encode([TEMPERATURE], np.random.default_rng(0), name=None)
    section_1 = sample[8 : 8 + int.from_bytes(sample[8:11], "big")]
    packed = [code // 100_000 << 14 | code // 1000 % 100 << 8 | code % 1000 for code in descriptors]
    contents = [b"\0\0\1\x80" + np.array(packed, ">u2").tobytes(), b"\0" + np.array(words, ">u2").tobytes()]
    body = section_1 + b"".join((len(content) + 3).to_bytes(3, "big") + content for content in contents) + b"7777"
    return b"BUFR" + (len(body) + 8).to_bytes(3, "big") + b"\4" + body


@pytest.fixture
def compare(monkeypatch):
    """Checks that layouts change nothing, and returns how many of the messages a layout then serves."""

    def compared(messages):
        monkeypatch.setattr(decoder, "_MESSAGES_BEFORE_LAYOUT", 0)
        without = decoder.Decoder({*surface.ELEMENTS, "longStationName"})
        expected = [without.subsets(message) for message in messages]
        monkeypatch.setattr(decoder, "_MESSAGES_BEFORE_LAYOUT", 1)
        ours = decoder.Decoder({*surface.ELEMENTS, "longStationName"})
        assert [ours.subsets(message) for message in messages] == expected
        return sum(bool(ours._subsets_by_layout(sections)) for sections in map(sections_of, messages) if sections)

    return compared


@pytest.mark.parametrize(("edition", "subsets"), [(3, 1), (4, 1), (4, 3)])
def test_messages_of_one_length_may_differ_in_their_replications(compare, edition, subsets):
    random = np.random.default_rng(0)
    counts = [(1, 2), (2, 1), (3, 0)] * 4
    messages = [encode(REPLICATED, random, replications, subsets, edition) for replications in counts]
    assert len(set(map(len, messages))) == 1
    assert compare(messages) == len(messages)


def test_missing_and_blank_names_are_read_and_unusual_ones_left_to_eccodes(compare):
    random = np.random.default_rng(1)
    messages = [encode([NAME, TEMPERATURE], random, name=name) for name in ("Bern", " La Dole ", " ", None)]
    messages += [messages[0].replace(b"Bern", name) for name in (b"B\xe9rn", b"Be\0n", b"Ber\xff")]
    assert compare(messages) == len(messages) - 2


@pytest.mark.parametrize(
    ("descriptors", "served"),
    [
        ([201132, 202129, TEMPERATURE, 202000, 201000, 12103], 6),
        ([207001, TEMPERATURE, 207000, 12103], 6),
        ([204002, 31021, TEMPERATURE, 204000, 12103], 0),
    ],
    ids=["width and scale", "precision", "associated field"],
)
def test_operators_are_minded(compare, descriptors, served):
    random = np.random.default_rng(2)
    assert compare([encode([NAME, *descriptors], random) for _ in range(6)]) == served


@pytest.mark.parametrize(
    ("descriptors", "words"),
    [
        ([221001, TEMPERATURE, 12103], [28000, 0]),
        ([203016, TEMPERATURE, 203255, TEMPERATURE], [100, 29000]),
        ([101000, 31012, TEMPERATURE, 12103], [1, 29000, 28000]),
        ([TEMPERATURE], [29000, 28000]),
    ],
    ids=["data not present", "new reference", "repetition", "spare bits"],
)
def test_unusual_messages_get_no_layout(compare, descriptors, words):
    assert compare([assemble(descriptors, first, *words[1:]) for first in (words[0], 0)]) == 0


def test_a_repeated_value_does_not_shift_the_elements_after_it():
    descriptors = [101000, 31012, TEMPERATURE, 12103]
    reader = decoder.Decoder(surface.ELEMENTS)
    once = reader.subsets(assemble(descriptors, 1, 29000, 28000, 0))
    assert once == [[("airTemperature", 290), ("dewpointTemperature", 280)]]
    assert reader.subsets(assemble(descriptors, 2, 29000, 28000, 0)) is None


def test_damaged_bytes_give_the_same_as_with_eccodes(compare):
    random = np.random.default_rng(3)
    whole = encode(REPLICATED, random, (1, 2))
    data_start = len(whole) - len(b"7777") - len(sections_of(whole).data)
    damaged = [whole[:at] + bytes([whole[at] ^ 0x14]) + whole[at + 1 :] for at in range(data_start, len(whole) - 4)]
    assert 1 < compare([whole, *damaged]) <= len(damaged)


def test_real_reports_with_ratings_of_their_quality(compare, reference_data):
    data = (reference_data / "stations" / "ecmwf_perf_synop.bufr").read_bytes()
    messages = [message.data for message in split_messages(data)][::200]
    assert compare(messages) > len(messages) / 3
