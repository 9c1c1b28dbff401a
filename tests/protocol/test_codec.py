"""The codec."""

from itertools import pairwise

from hypothesis import given, settings, strategies as st
import pytest

from custom_components.lg_serial.protocol.codec import Decoder, Reply, Request

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)


def ok(letter, text, set_id=1):
    return Reply(letter, set_id, True, text)


CASES = [
    (b"a 01 OK01x", [ok("a", "01")]),
    (b"ka 01 01\r\na 01 OK 01 x\r\n", [Request("ka", 1, b"\x01"), ok("a", "01")]),
    (b"xb 01 ff\r\nb 01 OK90x", [Request("xb", 1, b"\xff"), ok("b", "90")]),
    (b"x 01 OK01x", [ok("x", "01")]),
    (b"a 1 OK01x", [ok("a", "01")]),
    (b"A 0A OK01x", [ok("a", "01", 10)]),
    (b"A 0A OK01X", [ok("a", "01", 10)]),
    (b"f 00 OK14x", [ok("f", "14", 0)]),
    (b"f 3e8 OK14x", [ok("f", "14", 1000)]),
    (b"f 03e8 OK14x", [ok("f", "14", 1000)]),
    (b"mc 01 ea\na 01 OK01x", [Request("mc", 1, b"\xea"), ok("a", "01")]),
    (b"ka fff 01\ra 01 OK01x", [ok("a", "01")]),
    (b"\xff\x00a 01 OK01x", [ok("a", "01")]),
    (b"a 01 OK00xa 01 OK00x", [ok("a", "00")] * 2),
    (b"x 01 OK01xx 01 OK02x", [ok("x", "01"), ok("x", "02")]),
    (b"a 01 OK1f0011000202x", [ok("a", "1f0011000202")]),
    (b"a 01 OK 00 0a 10 x", [ok("a", "000a10")]),
    (b"y 01 OK807KCJZLM124x", [ok("y", "807KCJZLM124")]),
    (b"y 01 OK807AXJZLM124x", [ok("y", "807AXJZLM124")]),
    (b"l 01 OK4D2x", [ok("l", "4D2")]),
    (b"l 01 OK7x", [ok("l", "7")]),
    (b"t OK00010203x", [ok("t", "00010203", 0)]),
    *(
        (f"f 01 NG{code}x".encode(), [Reply("f", 1, False, code)])
        for code in ("01", "02", "03", "00", "ff", "")
    ),
    # Damaged replies are dropped, and do not take the next one with them.
    (b"f 01 OK1f 01 OK14x", [ok("f", "14")]),
    (b"f 01 OK1x 01 OK01x", [ok("x", "01")]),
    (b"f 01 OK1x", []),
    (b"f 01 OKx", []),
    (b"f 01 OK1\xff4x", []),
    (b"a OK14x", []),
]


def decode(*chunks):
    decoder = Decoder()
    return [frame for chunk in chunks for frame in decoder.feed(chunk)]


@pytest.mark.parametrize(("wire", "frames"), CASES)
def test_whole_bytewise_and_with_trailing_bytes(wire, frames):
    assert decode(wire) == frames
    assert decode(*(bytes([byte]) for byte in wire)) == frames
    assert decode(wire + b"\r\nf 01 O") == frames


def test_encoding():
    assert Request("kf", 10, b"\x1e").encode() == b"kf 0a 1e\r"
    assert Request("ma", 99, b"\x01\x8a\x10").encode() == b"ma 63 01 8a 10\r"


@pytest.mark.parametrize(
    "parts",
    [("k\r", 1, b"\0"), ("kf\n", 1, b"\0"), ("kf", 1001, b"\0"), ("kf", 1, b"")],
)
def test_a_request_is_always_one_frame(parts):
    with pytest.raises(ValueError, match="Not a request"):
        Request(*parts)


def test_reset_keeps_later_bytes_from_completing_a_cut_reply():
    decoder = Decoder()
    decoder.feed(b"f 01 OK1")
    decoder.reset()
    assert decoder.feed(b"dx 01 ff\r") == [Request("dx", 1, b"\xff")]


def test_endless_garbage_is_not_kept():
    decoder = Decoder()
    for _ in range(200):
        assert decoder.feed(b"a 01 OK" + b"0" * 1000) == []
    assert len(decoder._pending) <= 128  # noqa: SLF001
    assert decoder.feed(b"a 01 OK01x") == [ok("a", "01")]


def split(wire, cuts):
    edges = [0, *sorted(cut % (len(wire) + 1) for cut in cuts), len(wire)]
    return [wire[start:end] for start, end in pairwise(edges)]


cuts = st.lists(st.integers(0, 2000), max_size=40)
near_misses = st.lists(
    st.sampled_from(
        [b"x", b"X", b" ", b"OK", b"NG", b"01", b"f", b"t ", b"\r", b"a 01 "]
    ),
    max_size=12,
).map(b"".join)


@seeded
@given(
    st.lists(
        st.sampled_from([c[0] for c in CASES]) | st.binary(max_size=200) | near_misses
    ),
    cuts,
)
def test_any_split_of_anything_gives_the_same_frames(parts, cuts):
    wire = b"".join(parts)
    assert decode(*split(wire, cuts)) == decode(wire)


replies = st.builds(
    Reply,
    st.sampled_from("abcfgtvxyz"),
    st.integers(0, 99),
    st.booleans(),
    st.binary(min_size=1, max_size=6).map(bytes.hex),
)
line_noise = st.binary(max_size=200).map(lambda data: data.translate(None, b"xX\r"))


@seeded
@given(st.lists(st.tuples(line_noise, replies)), cuts)
def test_every_reply_is_found_in_noise(parts, cuts):
    wire = b"".join(noise + str(reply).encode() for noise, reply in parts)
    assert decode(*split(wire, cuts)) == [reply for _, reply in parts]


@pytest.mark.parametrize("step", [1, 100])
def test_a_reply_with_no_x_counts_only_from_a_set_that_sends_them(step):
    stream = b"b 01 OK 93\ra 02 OK 01\ra 01 NG ff\rb 01 OK 9\rb 01 OK93\r"
    decoder = Decoder(lambda set_id: set_id == 1)
    frames = [
        frame
        for start in range(0, len(stream), step)
        for frame in decoder.feed(stream[start : start + step])
    ]
    assert frames == [ok("b", "93"), Reply("a", 1, False, "ff")]


def test_what_panels_send_unasked_is_no_noise():
    decoder = Decoder()
    decoder.feed(b"\xf9mc 01 ea\nmc 01 eb\r\n\xfdmc 01 ea\n")
    assert decoder.noise == 0
    decoder.feed(b"\xfe")
    assert decoder.noise == 1
