import errno

import pytest
from django.core.files.base import ContentFile
from django.db import OperationalError

from forecasts.models import Upload
from tests.making import person, signed_in

pytestmark = pytest.mark.django_db


@pytest.fixture
def upload_meeting(monkeypatch):
    def send(error, path="/api/v1/uploads/"):
        def store(_file):
            raise error

        monkeypatch.setattr("forecasts.ingest.accept.store_original", store)
        client = signed_in(person("operator"))
        client.raise_request_exception = False
        return client.post(path, {"file": ContentFile(b"a run", "run.nc")})

    return send


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "The server's disk is full."),
        (OperationalError("could not extend file: No space left on device"), "The server's disk is full."),
        (OSError(errno.EROFS, "Read-only file system"), "Files cannot be stored or read."),
        (OperationalError("connection to db.internal failed"), "The database does not answer."),
    ],
)
def test_an_upload_that_meets_an_outage_is_told_the_cause_and_to_send_again(upload_meeting, error, cause):
    answer = upload_meeting(error)
    assert (answer.status_code, answer["Retry-After"]) == (503, "10")
    assert answer.json() == {"detail": f"{cause} What you sent may not be stored: send it again."}
    assert not Upload.objects.exists()


def test_the_upload_page_names_a_full_disk_and_does_not_read_as_calm(upload_meeting):
    answer = upload_meeting(OSError(errno.ENOSPC, "No space left on device"), "/uploads/")
    assert answer.status_code == 503
    assert "disk is full" in answer.text
    assert "does not mean that there is no threat" in answer.text


def test_a_fault_of_our_own_is_not_called_an_outage(upload_meeting):
    answer = upload_meeting(KeyError("secret"))
    assert (answer.status_code, answer.json()) == (500, {"detail": "The server failed."})
