import socket

from aiosmtpd.controller import Controller

from tests.faults.drill import RECOVERY_S, Drill
from tests.stack import wait_for


class Mailbox:
    def __init__(self):
        self.recipients = []

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        return "250 OK"


def test_a_notice_waits_for_an_smtp_server_that_is_down_and_is_sent_once():
    with socket.socket() as closed:  # holds the port, and refuses every connection
        closed.bind(("127.0.0.1", 0))
        port = closed.getsockname()[1]
        with Drill(env={"SMTP_URL": f"smtp://127.0.0.1:{port}"}) as drill:
            drill.shell("""
                officer = User.objects.get(username="focal-point")
                officer.email = "duty-officer@example.org"
                officer.save()
                officer.territories.set(Territory.objects.filter(name__startswith="PUERTO RICO"))
            """)
            drill.assert_published_once(drill.send(3.6), 3.6)
            failing = 'Job.objects.filter(queue="notices").exclude(error="").exists()'
            wait_for(lambda: drill.value(failing), what="a delivery to fail")

            closed.close()
            mailbox = Mailbox()
            server = Controller(mailbox, hostname="127.0.0.1", port=port)
            server.start()
            try:
                waiting = 'Job.objects.filter(queue="notices").exclude(status="done").exists()'
                wait_for(lambda: not drill.value(waiting), RECOVERY_S, "the delivery")
            finally:
                server.stop()
    assert mailbox.recipients == ["duty-officer@example.org"]
