import pytest

from tsunami.errors import InputError
from tsunami.times import parse_time


@pytest.mark.parametrize("text", ["0001-01-01T00:00:00Z", "9999-12-31T23:59:00Z"])
def test_a_year_at_the_end_of_the_calendar_is_refused(text):
    with pytest.raises(InputError, match="not a date and time"):
        parse_time(text)
