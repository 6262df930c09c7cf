import gzip

from hypothesis import given
from hypothesis import strategies as st

from focalpoints.territory.splicing import Spliced

GAPS = (b"<?a?>", b"<?b?>")


@given(st.lists(st.sampled_from(GAPS) | st.text("ab é").map(str.encode)), st.binary(), st.binary())
def test_it_unpacks_to_the_text_with_its_gaps_filled(parts, first, second):
    fillings = dict(zip(GAPS, (first, second), strict=True))
    packed = Spliced(b"".join(parts), GAPS).gzip(fillings)
    assert gzip.decompress(packed) == b"".join(fillings.get(part, part) for part in parts)


def test_a_long_text_with_no_gaps_is_compressed():
    packed = Spliced(b"wave " * 50_000, ()).gzip({})
    assert (gzip.decompress(packed), len(packed) < 2000) == (b"wave " * 50_000, True)
