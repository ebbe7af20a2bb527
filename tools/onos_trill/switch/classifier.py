"""The program by which Linux chooses a departing frame's queue. docs/priorities.md has its rules.

It is classic BPF, which tc takes as numbers, so it needs no compiler. A classifier of fixed offsets would not do: the
kernel datapath keeps the first tag beside the frame, and TRILL's options move the inner tag.
"""
from typing import NamedTuple

#: The queues from the last served to the first are numbered from 1. IEEE 802.1Q ranks priority 1 below 0.
QUEUE_OF_PRIORITY = {priority: queue for queue, priority in enumerate((1, 0, 2, 3, 4, 5, 6, 7), 1)}
CONTROL_QUEUE = 9

# Operations, from linux/filter.h. They work on the registers A and X, and on a word of memory.
_LOAD, _LOAD_WORD, _LOAD_HALF, _LOAD_X = 0x00, 0x20, 0x28, 0x01
_LOAD_WORD_AFTER_X, _LOAD_HALF_AFTER_X, _LOAD_BYTE_AFTER_X = 0x40, 0x48, 0x50
_STORE, _RECALL, _A_TO_X = 0x02, 0x60, 0x07
_ADD_X, _AND, _SHIFT_RIGHT = 0x0C, 0x54, 0x74
_JUMP, _IF_EQUAL, _IF_ANY_BIT, _RETURN = 0x05, 0x15, 0x45, 0x06
# A load from these offsets reads the tag that is beside the frame, and whether there is one.
_TAG_BESIDE, _HAS_TAG_BESIDE = 0xFFFFF000 + 44, 0xFFFFF000 + 48

_C_TAG, _MPLS, _TRILL, _IS_IS, _PROBE = 0x8100, 0x8847, 0x22F3, 0x22F4, 0x88B6
# Addresses, as their first four bytes and their last two.
_LINK_LOCAL, _ALL_RBRIDGES = 0x0180C200, 0x0040
_OURS, _ECHO_REQUEST, _TEST_FRAME = 0x03545249, 0x4C4C, 0x4C4D


class _Step(NamedTuple):
    operation: int
    operand: int = 0
    #: The labels that a jump leads to. Without one, the next step follows.
    yes: str = ""
    no: str = ""


_Source = list[_Step | str]

_DESTINATION: _Source = [
    _Step(_LOAD_WORD, 0),
    _Step(_IF_EQUAL, _OURS, no="link-local"),
    _Step(_LOAD_HALF, 4),
    _Step(_IF_EQUAL, _ECHO_REQUEST, "control"),
    _Step(_IF_EQUAL, _TEST_FRAME, "control", "first tag"),
    "link-local",
    _Step(_IF_EQUAL, _LINK_LOCAL, no="first tag"),
    _Step(_LOAD_HALF, 4),
    _Step(_IF_EQUAL, _ALL_RBRIDGES, "first tag"),
    # What is left are the blocks 00 to 0F and 40 to 4F.
    _Step(_IF_ANY_BIT, 0xFFB0, "first tag", "control")]

# Stores the first tag, or 0, and leaves in X how many bytes it takes in the frame.
_FIRST_TAG: _Source = [
    "first tag",
    _Step(_LOAD_X, 0),
    _Step(_LOAD_WORD, _HAS_TAG_BESIDE),
    _Step(_IF_EQUAL, 0, "tag within"),
    _Step(_LOAD_WORD, _TAG_BESIDE),
    _Step(_JUMP, yes="store"),
    "tag within",
    _Step(_LOAD_HALF, 12),
    _Step(_IF_EQUAL, _C_TAG, no="untagged"),
    _Step(_LOAD_X, 4),
    _Step(_LOAD_HALF, 14),
    _Step(_JUMP, yes="store"),
    "untagged",
    _Step(_LOAD, 0),
    "store",
    _Step(_STORE)]

_ETHERTYPE: _Source = [
    _Step(_LOAD_HALF_AFTER_X, 12),
    _Step(_IF_EQUAL, _IS_IS, "control"),
    _Step(_IF_EQUAL, _TRILL, "TRILL"),
    _Step(_IF_EQUAL, _C_TAG, "second tag"),
    _Step(_IF_EQUAL, _PROBE, no="by first tag"),
    # Switches forward a station's frame of this Ethertype, unless it is a broadcast.
    _Step(_LOAD_WORD, 0),
    _Step(_IF_EQUAL, 0xFFFFFFFF, no="by first tag"),
    _Step(_LOAD_HALF, 4),
    _Step(_IF_EQUAL, 0xFFFF, "control", "by first tag"),
    "second tag",
    _Step(_LOAD_HALF_AFTER_X, 16),
    _Step(_IF_EQUAL, _MPLS, no="by first tag"),
    # In frame type 0 the first tag has the flow hash in place of the priority.
    _Step(_LOAD_BYTE_AFTER_X, 18),
    _Step(_IF_ANY_BIT, 0x70, no="priority 0"),
    "by first tag",
    _Step(_RECALL),
    _Step(_JUMP, yes="by tag in A")]

_TRILL_DATA: _Source = [
    "TRILL",
    # Adds the length of the options to X. The inner frame then starts 20 bytes after X.
    _Step(_LOAD_HALF_AFTER_X, 14),
    _Step(_AND, 0x07C0),
    _Step(_SHIFT_RIGHT, 4),
    _Step(_ADD_X),
    _Step(_A_TO_X),
    _Step(_LOAD_WORD_AFTER_X, 20),
    _Step(_IF_EQUAL, _OURS, no="inner tag"),
    _Step(_LOAD_HALF_AFTER_X, 24),
    _Step(_IF_EQUAL, _TEST_FRAME, "control"),
    "inner tag",
    _Step(_LOAD_HALF_AFTER_X, 34)]


def bytecode(handle: int) -> str:
    """As tc reads and prints it. The program returns a class of the qdisc `handle`, or 0 if the frame is too short."""
    source: _Source = [*_DESTINATION, *_FIRST_TAG, *_ETHERTYPE, *_TRILL_DATA, "by tag in A", _Step(_SHIFT_RIGHT, 13)]
    source += [_Step(_IF_EQUAL, priority, f"priority {priority}") for priority in range(1, 8)]
    for priority in range(8):
        source += [f"priority {priority}", _Step(_RETURN, handle << 16 | QUEUE_OF_PRIORITY[priority])]
    return _assemble([*source, "control", _Step(_RETURN, handle << 16 | CONTROL_QUEUE)])


def _assemble(source: _Source) -> str:
    steps: list[_Step] = []
    places = {}
    for item in source:
        if isinstance(item, str):
            places[item] = len(steps)
        else:
            steps.append(item)
    words = [str(len(steps))]
    for following, step in enumerate(steps, 1):
        yes, no = (places[label] - following if label else 0 for label in (step.yes, step.no))
        words.append(f"{_JUMP} 0 0 {yes}" if step.operation == _JUMP else f"{step.operation} {yes} {no} {step.operand}")
    return ",".join(words)
