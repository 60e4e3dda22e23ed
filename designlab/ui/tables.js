// A table is redrawn when it first appears, when its size changes and when a factor's type does.
// What the visitor is doing in it carries on.
const TABLE_STOPS = ".tabulator-cell[tabindex], .tabulator input[type=checkbox]"
const tableView = Bokeh.require("base").default_resolver
  .get("panel.models.tabulator.DataTabulator").prototype.default_view.prototype
const {connect_signals, setData, tableBuilt} = tableView
let tablePlace = null  // the cell or tick box that last took the focus, and what was typed there

function placeOf(view, target) {
  const row = target.closest(".tabulator-row"), stop = target.closest(TABLE_STOPS)
  if (!row || !stop) return null
  const column = [...row.querySelectorAll(TABLE_STOPS)].indexOf(stop)
  return {view, row: [...row.parentElement.children].indexOf(row), column}
}

function returnTo({view, row, column, typed}) {
  const root = view.shadow_el
  const stops = root.querySelectorAll(".tabulator-row")[row]?.querySelectorAll(TABLE_STOPS) ?? []
  const stop = [...stops].slice(column).find((s) => s.checkVisibility())
  if (!stop) return
  view.tabulator.modules.edit.cancelEdit()  // else the cell that is gone blocks the next editor
  stop.focus({preventScroll: true})
  const editor = stop.querySelector("input")
  if (editor && typed != null && stop == stops[column]) {
    editor.value = tablePlace.typed = typed
    editor.setSelectionRange(typed.length, typed.length)
  }
}

function keepPlace(view) {
  const root = view.shadow_el
  root.addEventListener("focusin", ({target}) => { tablePlace = placeOf(view, target) })
  root.addEventListener("focusout", (event) => { if (event.relatedTarget) tablePlace = null })
  root.addEventListener("input", ({target}) => { if (tablePlace) tablePlace.typed = target.value })
  new MutationObserver(() => {
    if (tablePlace?.view == view && document.activeElement == document.body) returnTo(tablePlace)
  }).observe(root, {childList: true, subtree: true})
}

for (const view of Bokeh.index.all_views()) if (tableView.isPrototypeOf(view)) keepPlace(view)
tableView.connect_signals = function () {
  connect_signals.call(this)
  keepPlace(this)
}
document.addEventListener("pointerdown", () => { tablePlace = null }, true)
document.addEventListener("keydown", ({key}) => {
  if (["Enter", "Escape"].includes(key)) tablePlace = null
}, true)

// Panel ignores data that arrive while a table is being built, and would go on showing the old.
tableView.setData = function () {
  this.isStale = this._building
  return setData.call(this)
}
tableView.tableBuilt = function () {
  tableBuilt.call(this)
  if (this.isStale) this.model.source.properties.data.change.emit()
}
