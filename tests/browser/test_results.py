"""The loop from a design to its results, as an impatient person goes round it."""

import designlab as dl


def test_the_borehole_loop_with_a_paste_and_a_reload(app, tmp_path):
    app.open("view=results&method=lhs").click("Borehole example")
    for label in "Run the borehole simulator", "Add the next runs":
        app.control(label).dblclick()
    app.sees("80 done and 10 pending")
    app.field("Or paste them here").evaluate(
        """(box) => {
          const clipboardData = new DataTransfer()
          clipboardData.setData("text/plain", "run\\tflow\\n81\\tfailed\\n")
          box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}))
        }"""
    )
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
