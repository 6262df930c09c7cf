from playwright.sync_api import expect


def test_an_operator_sees_a_failed_job_and_retries_it(stack, new_page, axe, tmp_path):
    missing = tmp_path / "not there yet"
    stack.shell(f"""
        from forecasts.jobs import enqueue
        enqueue("tests.faults.work.read", queue="model", title="<b>A & B</b>", attempts=1,
                path={str(missing)!r})
    """)
    page = new_page("operator", phone=True)
    page.goto("/status/")
    expect(page.locator("#verdict")).to_contain_text("Everything answers")
    expect(page.locator("#failed")).to_contain_text("<b>A & B</b>")
    expect(page.locator("#failed")).to_contain_text("No such file")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    axe(page)

    missing.touch()
    page.get_by_role("button", name="Retry").click()
    expect(page.get_by_text("Queued again")).to_be_visible()
    stack.wait_until_idle()
    assert stack.value("Job.objects.get().status") == "done"
