import os

from ptwcweb.front.pinboard import Pinboard


def test_a_fork_reads_what_another_process_pinned():
    board = Pinboard()
    if not (child := os.fork()):
        board.pin(("page", 7), {"body": b"threat"})
        os._exit(0)
    os.waitpid(child, 0)
    assert board.read(("page", 7)) == {"body": b"threat"}
    assert board.read(("page", 8)) is None


def test_keys_that_fall_in_one_slot_never_read_each_others_value():
    board = Pinboard()
    for key in range(3000):
        board.pin(key, str(key) * (key % 50))
    kept = {key: value for key in range(3000) if (value := board.read(key)) is not None}
    assert 500 < len(kept) < 3000
    assert all(value == str(key) * (key % 50) for key, value in kept.items())


def test_a_value_that_is_half_overwritten_or_too_large_is_not_there():
    board = Pinboard()
    board.pin("large", bytes(2**17))
    board.pin("torn", b"first value")
    board._memory[board._memory.find(b"first")] = 0
    assert (board.read("large"), board.read("torn")) == (None, None)
