"""The loop from a design to its results, as an impatient person goes round it."""

import designlab as dl

# A transaction that never ends keeps every later one waiting, until the page is left.
STALL_STORAGE = """() => new Promise((stalled) => {
  indexedDB.open("designlab", 1).onsuccess = ({target}) => {
    const things = target.result.transaction("things", "readwrite").objectStore("things")
    const spin = () => things.get("").onsuccess = () => stalled(void spin())
    spin()
  }
})"""


def paste(app, text):
    app.field("Or paste them here").evaluate(
        """(box, text) => {
          const clipboardData = new DataTransfer()
          clipboardData.setData("text/plain", text)
          box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}))
        }""",
        text,
    )


def test_the_borehole_loop_with_a_paste_and_a_reload(app, tmp_path):
    app.open("view=results&method=lhs").click("Borehole example")
    for label in "Run the borehole simulator", "Add the next runs":
        app.control(label).dblclick()
    app.sees("80 done and 10 pending")
    paste(app, "run\tflow\n81\tfailed\n")
    app.sees("80 done, 9 pending and 1 failed")
    app.settle().page.reload()
    app.sees("Excellent, by leave-one-out")
    app.wait_for("prediction_values", "m.data.image.length")
    middle = "m.data.image[0][3000]"
    before = app.settle().model("prediction_values", middle)
    app.field("screens").press("End")
    app.wait_for("prediction_values", f"{middle} > {before}")
    app.click("Export")
    assert len(app.download("Prediction PNG")) > 50_000
    app.choose("Format", "Excel workbook (.xlsx)")
    (tmp_path / "study.xlsx").write_bytes(app.download("Download"))
    assert dl.load(tmp_path / "study.xlsx").status[81] == "failed"


def test_a_paste_survives_a_reload_that_comes_before_it_is_stored(app):
    app.open("view=results&method=lhs&n=6&p=2&seed=1")
    paste(app, "run\tflow\n1\t2.5\n")
    app.sees("1 done and 5 pending")
    app.settle().page.evaluate(STALL_STORAGE)
    paste(app, "run\tflow\n2\tfailed\n")
    app.sees("1 done, 4 pending and 1 failed")
    was_busy = app.page.evaluate("document.body.ariaBusy")
    app.page.reload()
    app.sees("Your last paste is not attached yet")
    app.click("Attach")
    app.sees("1 done, 4 pending and 1 failed")
    assert was_busy == "true"
